//! Pictures of the learnt boxes and of the heaps stored at each loop head, in the program's own names.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::bridge::Bridge;
use super::bridge::kinds::{self, Kind, Life, Sort};
use super::data::{Abstraction, Data};
use super::proof::{Invariant, Proof};
use crate::automata::{Rule, StateId};
use crate::forest::{Aspect, BoxId, Form, Heap, KindId, Label, Leaf, Link, NodeId, Role, Selector, Side, Space};
use crate::id::{Id, IdVec};
use crate::ir::{GlobalId, LocalId, Register};
use crate::outcome::{NodeStyle, Picture, PictureEdge, PictureNode};
use crate::semantics::{Count, ObjectKind};
use crate::solver::Ranges;

/// A picture with more heaps cannot be read.
const MAX_HEAPS: usize = 12;

pub fn pictures(bridge: &Bridge, data: &Data, proof: &Proof) -> Vec<Picture> {
    let mut pictures: Vec<Picture> =
        bridge.forest.learnt_boxes().iter().map(|&id| draw_box(bridge, data, id)).collect();
    let program = bridge.machine.program;
    let mut loops: BTreeMap<_, Vec<&Invariant>> = BTreeMap::new();
    for invariant in proof.invariants.iter() {
        if let Some(&(pc, function)) = invariant.point.control.frames.last()
            && bridge.machine.flows.of(function).is_loop_head(pc)
        {
            loops.entry((program.body(function).code[pc].statement, function)).or_default().push(invariant);
        }
    }
    for (number, ((location, function), heaps)) in (1..).zip(loops) {
        let shown = if heaps.len() > MAX_HEAPS { format!("the last {MAX_HEAPS} of ") } else { String::new() };
        let mut canvas = Canvas::new(bridge, data);
        for (number, invariant) in heaps.iter().enumerate().skip(heaps.len().saturating_sub(MAX_HEAPS)) {
            canvas.begin_group(format!("heap {}", number + 1));
            canvas.heap(&invariant.heap);
            let relations = data.describe(bridge, &invariant.data);
            if !relations.is_empty() {
                canvas.add(NodeStyle::Variable, [vec!["relations".to_owned()], relations].concat());
            }
        }
        let title = format!("Loop in {}: {shown}{} heaps", program.functions[function].name, heaps.len());
        let name = format!("loop-{number}-line-{}", location.line);
        pictures.push(Picture { name, title, location: Some(location), ..canvas.picture });
    }
    pictures
}

fn draw_box(bridge: &Bridge, data: &Data, id: BoxId) -> Picture {
    let learnt = bridge.forest.learnt_box(id);
    let mut canvas = Canvas::new(bridge, data);
    let components = learnt.content.components();
    // A component with several rules is drawn once for each; a pair shows its other half with each.
    for (number, rule) in (1..).zip(bridge.forest.rules(components[0]).iter()) {
        canvas.begin_group(format!("alternative {number}"));
        for (port, &kind) in learnt.signature.kinds.iter().enumerate() {
            let title = if port == 0 { "source".to_owned() } else { format!("port {port}") };
            let node = canvas.add(NodeStyle::Cell, vec![format!("{title}: {}", canvas.kind_name(kind))]);
            canvas.nodes.push(node);
        }
        canvas.rule_edges(canvas.nodes[NodeId(0)], learnt.signature.kinds[0], rule);
        if let Some(&partner) = components.get(1) {
            let rules = bridge.forest.rules(partner);
            for rule in rules.iter() {
                let mut owner = canvas.nodes[NodeId(1)];
                if rules.len() > 1 {
                    owner = canvas.add(NodeStyle::Rule, vec!["port 1".to_owned()]);
                    canvas.connect(canvas.nodes[NodeId(1)], owner, "may be".to_owned());
                }
                canvas.rule_edges(owner, learnt.signature.kinds[1], rule);
            }
        }
    }
    let form = match learnt.signature.form {
        Form::Loop => "loop",
        Form::Fork => "fork",
        Form::Pair => "pair",
    };
    let name = canvas.box_name(id);
    let title = format!("{name}: a {form} at {}", canvas.kind_name(learnt.signature.kinds[0]));
    Picture { name: name.replace(' ', "-"), title, ..canvas.picture }
}

struct Canvas<'a, 'p> {
    bridge: &'a Bridge<'p>,
    data: &'a Data,
    picture: Picture,
    /// Where the nodes and states of the current group are in the picture.
    nodes: IdVec<NodeId, usize>,
    states: FxHashMap<StateId, usize>,
    rules: FxHashMap<Rule, usize>,
}

impl<'a, 'p> Canvas<'a, 'p> {
    fn new(bridge: &'a Bridge<'p>, data: &'a Data) -> Self {
        Self {
            bridge,
            data,
            picture: Picture::default(),
            nodes: IdVec::default(),
            states: Default::default(),
            rules: Default::default(),
        }
    }

    fn begin_group(&mut self, caption: String) {
        self.picture.groups.push(caption);
        self.nodes = IdVec::default();
        self.states.clear();
        self.rules.clear();
    }

    fn add(&mut self, style: NodeStyle, lines: Vec<String>) -> usize {
        self.picture.nodes.push(PictureNode { style, lines, group: self.picture.groups.len().checked_sub(1) });
        self.picture.nodes.len() - 1
    }

    fn connect(&mut self, from: usize, to: usize, label: String) {
        self.picture.edges.push(PictureEdge { from, to, label });
    }

    fn heap(&mut self, heap: &Heap) {
        let globals = &self.bridge.machine.program.globals;
        for (id, node) in heap.nodes.enumerate() {
            let mut title = self.kind_name(node.kind);
            if let Some(name) = globals.get(GlobalId(id.0)).and_then(|global| global.name.as_ref()) {
                title = format!("{name}: {title}");
            }
            let style = match node.role {
                Role::Variable => NodeStyle::Variable,
                Role::Cell | Role::Pinned => NodeStyle::Cell,
                Role::Dead | Role::Gone => NodeStyle::Dead,
            };
            let is_pointed_to = || {
                heap.nodes.iter().any(|other| self.bridge.forest.refers_to(&other.targets().collect::<Vec<_>>(), id))
            };
            // Most literals have no part in the heap, and nothing is drawn to or from the place that they get here.
            let is_idle = matches!(*self.bridge.kinds[node.kind], Kind::Literal(_)) && !is_pointed_to();
            let place = if is_idle { 0 } else { self.add(style, [vec![title], self.segments(node.kind)].concat()) };
            self.nodes.push(place);
        }
        for (id, node) in heap.nodes.enumerate() {
            node.edges.iter().for_each(|edge| self.edge(self.nodes[id], node.kind, edge.link, &edge.targets));
        }
    }

    fn rule_edges(&mut self, owner: usize, kind: KindId, rule: &Rule) {
        self.bridge.forest.terms(rule).for_each(|(link, children)| self.edge(owner, kind, link, children));
    }

    fn edge(&mut self, owner: usize, kind: KindId, link: Link, targets: &[StateId]) {
        if link.selector.space == Space::Order {
            let mark = self.bridge.forest.comparisons(targets[0]);
            let lines = self.data.order.describe_mark(self.bridge.machine.program, &mark);
            return self.picture.nodes[owner].lines.extend(lines);
        }
        if let Some(side) = Side::marked_by(link.selector) {
            return self.picture.nodes[owner].lines.push(format!("{side:?} half"));
        }
        if link.selector.space == Space::Hash {
            let key = self.selector_name(kind, self.data.hashes.key_of(link.selector));
            return self.picture.nodes[owner].lines.push(format!("bucket of {key} = {}", link.selector.bytes));
        }
        if link.selector.space == Space::Level {
            let name = self.selector_name(
                kind,
                kinds::field(link.selector.offset, self.bridge.machine.program.data_model.pointer_bytes()),
            );
            return self.picture.nodes[owner].lines.push(format!("Level = {name}->Level + {}", link.selector.bytes));
        }
        let names: Vec<String> =
            self.bridge.forest.covered(&link).iter().map(|&selector| self.selector_name(kind, selector)).collect();
        let Some(id) = link.boxed else { return self.target(owner, names.concat(), targets[0]) };
        let node = self.add(NodeStyle::Box, vec![self.box_name(id)]);
        self.connect(owner, node, names.join(", "));
        for (port, &target) in (1..).zip(targets) {
            self.target(node, if targets.len() > 1 { format!("port {port}") } else { String::new() }, target);
        }
    }

    /// Data becomes a line of its owner, and anything else an arrow.
    fn target(&mut self, owner: usize, name: String, state: StateId) {
        let forest = &self.bridge.forest;
        let rules = forest.rules(state);
        let leaves: Vec<String> = rules.iter().filter_map(|rule| self.leaf_text(rule)).collect();
        if leaves.len() == rules.len() {
            return self.picture.nodes[owner].lines.push(format!("{name} = {}", leaves.join(" | ")));
        }
        if let [rule] = &rules[..] {
            return self.alternative(owner, name, rule);
        }
        if let Some(&known) = self.states.get(&state) {
            return self.connect(owner, known, name);
        }
        let choice = self.add(NodeStyle::State, leaves.iter().map(|leaf| format!("{leaf} or")).collect());
        self.states.insert(state, choice);
        self.connect(owner, choice, name);
        rules.iter().for_each(|rule| self.alternative(choice, String::new(), rule));
    }

    fn alternative(&mut self, from: usize, name: String, rule: &Rule) {
        let with_offset = |offset: i64| if offset == 0 { name.clone() } else { format!("{name} {offset:+}") };
        match &**self.bridge.forest.label(rule) {
            Label::Leaf(_) => {}
            Label::Reference(to) => self.connect(from, self.nodes[to.node], with_offset(to.offset)),
            Label::Cell(cell) => {
                let kind = cell.kind.expect("a box's component is never a child");
                let node = self.rules.get(rule).copied().unwrap_or_else(|| {
                    let node = self.add(NodeStyle::Rule, [vec![self.kind_name(kind)], self.segments(kind)].concat());
                    self.rules.insert(rule.clone(), node);
                    self.rule_edges(node, kind, rule);
                    node
                });
                self.connect(from, node, with_offset(cell.entry));
            }
        }
    }

    fn leaf_text(&self, rule: &Rule) -> Option<String> {
        let Label::Leaf(leaf) = &**self.bridge.forest.label(rule) else { return None };
        Some(match leaf {
            Leaf::Fact { holds } => if *holds { "holds" } else { "unknown" }.to_owned(),
            Leaf::Order(_) => unreachable!("an edge spells out its comparisons"),
            Leaf::Borrowed(layout, _) => format!("some {}", self.bridge.machine.program.layouts[*layout].name),
            Leaf::Null => "NULL".to_owned(),
            Leaf::Dangling => "dangling".to_owned(),
            Leaf::Own(0) => "itself".to_owned(),
            Leaf::Own(offset) => format!("itself {offset:+}"),
            Leaf::Function(function) => self.bridge.machine.program.functions[*function].name.clone(),
            Leaf::Global(global, _) => self.bridge.machine.program.globals[*global]
                .name
                .as_ref()
                .map_or("a string literal".to_owned(), |name| format!("&{name}")),
            Leaf::Int(values) | Leaf::Size(values) => describe(values),
        })
    }

    fn box_name(&self, id: BoxId) -> String {
        let place = self.bridge.forest.learnt_boxes().iter().position(|&known| known == id);
        format!("box {}", place.expect("a box in use is current") + 1)
    }

    fn kind_name(&self, kind: KindId) -> String {
        let program = self.bridge.machine.program;
        match &*self.bridge.kinds[kind] {
            Kind::Frame(function) => format!("{}()", program.functions[*function].name),
            Kind::Literal(_) => "string literal".to_owned(),
            Kind::Border => "held by callers".to_owned(),
            Kind::StandIn(kind) => format!("a caller's {}", self.kind_name(*kind)),
            Kind::Block(block) if block.life != Life::Alive => "dead block".to_owned(),
            Kind::Block(block) if block.object == ObjectKind::Element => "element".to_owned(),
            Kind::Block(block) => block.layout.map_or("block", |layout| &program.layouts[layout].name).to_owned(),
        }
    }

    /// A line for each segment of a block's arrays.
    fn segments(&self, kind: KindId) -> Vec<String> {
        let Kind::Block(block) = &*self.bridge.kinds[kind] else { return Vec::new() };
        let line = |(number, (count, sort)): (usize, &(Count, Sort))| {
            let count = match count {
                Count::Any => "any number of",
                Count::AtLeastOne => "some",
                Count::One => "one of",
            };
            let content = match sort {
                Sort::Numbers(values) => describe(values),
                Sort::Cursors { .. } => "pointers into".to_owned(),
                Sort::Mirror => "the same as".to_owned(),
                Sort::Fill(_) | Sort::Object | Sort::Trees(_) => "these".to_owned(),
            };
            format!("segment {number}: {count} {content}")
        };
        block.arrays.iter().flat_map(|array| (1..).zip(&array.segments).map(line)).collect()
    }

    fn selector_name(&self, kind: KindId, selector: Selector) -> String {
        let (program, index) = (self.bridge.machine.program, selector.offset as usize);
        let name = match (&*self.bridge.kinds[kind], selector.space) {
            (_, Space::Fact) => Some(format!("relation {}", index + 1)),
            (_, Space::Segment) => Some(format!("segment {}", index + 1)),
            (_, Space::Size) => Some("size".to_owned()),
            (Kind::Frame(function), Space::Register) => {
                program.body(*function).registers[Register::from_index(index)].name.clone()
            }
            (Kind::Frame(function), _) => {
                let local = program.body(*function).locals.get(LocalId::from_index(index));
                local.and_then(|local| local.name.as_ref()).map(|name| format!("&{name}"))
            }
            (Kind::Block(block), _) => {
                let mut scalars = block.layout.iter().flat_map(|&layout| &program.layouts[layout].scalars);
                Some(match scalars.find(|scalar| scalar.offset == selector.offset) {
                    Some(scalar) if scalar.path.is_empty() => "value".to_owned(),
                    Some(scalar) => scalar.path.clone(),
                    None => format!("at {}", selector.offset),
                })
            }
            _ => None,
        };
        let name = name.unwrap_or_else(|| format!("#{index}"));
        if matches!(selector.aspect, Aspect::Displacement { .. }) { format!("offset of {name}") } else { name }
    }
}

fn describe(values: &Ranges) -> String {
    if values.is_full() {
        return "any".to_owned();
    }
    let interval = |(low, high): (i128, i128)| if low == high { low.to_string() } else { format!("{low}..{high}") };
    values.signed_intervals().map(interval).collect::<Vec<_>>().join(", ")
}
