//! Finite-height abstraction, refined by spans and by the number of selectors that reach each cut-point
//! (section 5 of the paper).
//!
//! The rules of cells fall into classes, and wherever one rule of a class may be used, all may. Rules stay separate
//! alternatives and leaves only widen, so what holds within one cell survives. The result includes the input, is
//! state-uniform, and is one of finitely many automata.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::label::SelectorsId;
use super::span::SpanId;
use super::{Detail, Forest, Form, KindId, Label, Leaf, Selector, Space};
use crate::automata::{Alphabet, Child, Draft, DraftId, LabelId, Rule, StateId};
use crate::id::{Id, IdVec, id_type};

id_type!(ClassId);

/// Where heaps are joined, a class with more rules than this has its similar ones blended.
const MAX_ALTERNATIVES: usize = 6;

/// The class of the cells at a spared top.
const SPARED: ClassId = ClassId(u32::MAX);

/// What becomes of the cell at the top of a tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Top {
    Merged,
    Spared,
}

/// What a child may be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    Leaf(LabelId),
    Class(ClassId),
}

/// A state of the result: sorted items, all of one span.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Choice {
    span: SpanId,
    items: SmallVec<[Item; 2]>,
}

/// What the cells of a class have in common at height 1.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    kind: Option<KindId>,
    entry: i64,
    hidden: SelectorsId,
    span: SpanId,
    ways: SmallVec<[u8; 4]>,
    /// The selectors that meet again further down, as those of a tower in a skip list do.
    forks: SelectorsId,
    /// Those for the side of a half, and for the buckets of keys.
    marks: SmallVec<[Selector; 2]>,
    data: Vec<(Selector, LabelId)>,
}

/// The states in play, with a class for each of their rules that is a cell.
type Classes = FxHashMap<StateId, SmallVec<[Option<ClassId>; 4]>>;

impl Forest {
    /// `context` adds its rules to the classes without adding its trees: the paper's abstraction for sets of automata.
    pub(super) fn abstracted(&mut self, state: StateId, context: Option<StateId>, top: Top) -> StateId {
        if let Some(&known) = self.abstractions.get(&(state, context, top)) {
            return known;
        }
        let mut roots: Vec<StateId> = std::iter::once(state).chain(context).collect();
        if top == Top::Spared {
            roots =
                roots.iter().flat_map(|&root| self.rules(root).iter()).flat_map(|rule| rule.children.clone()).collect();
        }
        let states = self.states_below(&roots);
        let classes = self.classify(&states);
        let top_classes = match top {
            Top::Merged => classes[&state].clone(),
            Top::Spared => self.rules(state).iter().map(|rule| self.is_cell(rule).then_some(SPARED)).collect(),
        };
        let mut table: FxHashMap<ClassId, Vec<Rule<Choice>>> = FxHashMap::default();
        for (state, own) in states.iter().map(|state| (*state, &classes[state])).chain([(state, &top_classes)]) {
            for (rule, class) in self.rules(state).clone().iter().zip(own) {
                if let Some(class) = *class {
                    let rule = self.over_classes(rule, &classes);
                    let alternatives = table.entry(class).or_default();
                    self.work += (20 + alternatives.len() as u64) * rule.children.len() as u64;
                    self.add_alternative(alternatives, rule);
                }
            }
        }
        if self.precision.join {
            let most = if self.precision.loosens_children { 1 } else { MAX_ALTERNATIVES };
            table.values_mut().filter(|rules| rules.len() > most).for_each(|rules| self.blend(rules));
        }
        let choice = self.choice(state, &top_classes, Detail { data: true, ..Detail::default() });
        let result = self.build(choice, &table);
        self.abstractions.insert((state, context, top), result);
        result
    }

    fn is_cell(&self, rule: &Rule) -> bool {
        matches!(**self.label(rule), Label::Cell(_))
    }

    pub(super) fn kind_at_top(&self, rule: &Rule) -> Option<KindId> {
        if let Label::Cell(cell) = &**self.label(rule) { cell.kind } else { None }
    }

    fn detail(&self, rule: &Rule) -> Detail {
        match self.kind_at_top(rule) {
            kind @ Some(_) => self.precision.detail_of(kind),
            // The top of a box's component has no neighbours to be confused with.
            None => Detail { height: 1, ..self.precision.detail },
        }
    }

    fn classify(&mut self, states: &[StateId]) -> Classes {
        let (mut height, mut descendants, mut remainders) = (1, false, false);
        let mut classes = self.partition(states, |forest, _, _, rule| {
            let detail = forest.detail(rule);
            height = height.max(detail.height);
            descendants |= detail.descendants;
            remainders |= detail.remainders;
            (forest.outline(rule), detail.descendants.then_some(rule.label))
        });
        if descendants {
            let below = self.classes_below(states, &classes);
            classes = self.partition(states, |forest, state, index, rule| {
                let children = rule.children.iter().filter(|_| forest.detail(rule).descendants);
                (classes[&state][index], children.flat_map(|child| &below[child]).collect::<BTreeSet<_>>())
            });
        }
        if remainders {
            let sizes = self.tree_sizes(states);
            classes = self.partition(states, |forest, state, index, rule| {
                (classes[&state][index], forest.detail(rule).remainders.then(|| sizes[&state][index]))
            });
        }
        for level in 2..=height {
            classes = self.partition(states, |forest, state, index, rule| {
                let below = (forest.detail(rule).height >= level).then(|| forest.over_classes(rule, &classes));
                (classes[&state][index], below)
            });
        }
        classes
    }

    /// The classes that occur in the trees of each state.
    fn classes_below(&self, states: &[StateId], classes: &Classes) -> FxHashMap<StateId, BTreeSet<ClassId>> {
        let below = |&state: &StateId| {
            (state, self.states_below(&[state]).iter().flat_map(|lower| &classes[lower]).flatten().copied().collect())
        };
        states.iter().map(below).collect()
    }

    /// Puts cells with equal keys into one class.
    fn partition<K: Eq + std::hash::Hash>(
        &mut self,
        states: &[StateId],
        mut key: impl FnMut(&mut Self, StateId, usize, &Rule) -> K,
    ) -> Classes {
        let mut known: FxHashMap<K, ClassId> = FxHashMap::default();
        let mut classes = Classes::default();
        for &state in states {
            let rules = self.rules(state).clone();
            let class = |(index, rule): (usize, &Rule)| {
                self.is_cell(rule).then(|| {
                    let next = ClassId::from_index(known.len());
                    *known.entry(key(self, state, index, rule)).or_insert(next)
                })
            };
            classes.insert(state, rules.iter().enumerate().map(class).collect());
        }
        classes
    }

    fn outline(&mut self, rule: &Rule) -> Outline {
        let label = self.label(rule).clone();
        let Label::Cell(cell) = &*label else { unreachable!("leaves have no class") };
        let span = self.stored_rule_span(rule);
        let ways = self.reaches(span).iter().map(|reach| self.ways_to(self.terms(rule), reach.node)).collect();
        let detail = self.detail(rule);
        let tells_apart = |child: &&Rule| match &**self.label(child) {
            Label::Leaf(Leaf::Size(_)) => true,
            Label::Leaf(Leaf::Int(_) | Leaf::Function(_) | Leaf::Global(..)) => detail.data,
            _ => false,
        };
        let mut data = Vec::new();
        for (link, children) in self.terms(rule) {
            let leaves = children.iter().flat_map(|&child| self.rules(child).iter()).filter(tells_apart);
            data.extend(leaves.map(|leaf| (link.selector, leaf.label)));
        }
        data.iter_mut().for_each(|(_, leaf)| *leaf = self.widen_leaf(*leaf, detail));
        data.retain(|&(_, leaf)| !matches!(&*self.labels[leaf], Label::Leaf(Leaf::Int(values)) if values.is_full()));
        data.sort_unstable();
        data.dedup();
        let boxes = cell.links.iter().filter_map(|link| Some(&self.boxes[link.boxed?].signature));
        let forks = boxes.filter(|it| it.form == Form::Fork).map(|it| it.covered).next().unwrap_or(SelectorsId::EMPTY);
        let selectors = cell.links.iter().map(|link| link.selector);
        let marks = selectors.filter(|it| matches!(it.space, Space::Hash | Space::Half)).collect();
        Outline { kind: cell.kind, entry: cell.entry, hidden: cell.hidden, span, ways, forks, marks, data }
    }

    fn widen_leaf(&mut self, label: LabelId, detail: Detail) -> LabelId {
        let thresholds = &self.precision.thresholds;
        let leaf = match &*self.labels[label] {
            Label::Leaf(Leaf::Int(values)) if values.is_full() => return label,
            Label::Leaf(Leaf::Int(values)) if detail.data => Leaf::Int(thresholds.round(values)),
            Label::Leaf(Leaf::Int(values)) => Leaf::Int(thresholds.constant_or_any(values)),
            Label::Leaf(Leaf::Size(values)) if values.as_constant().is_none() => Leaf::Size(thresholds.round(values)),
            _ => return label,
        };
        self.labels.intern(Label::Leaf(leaf))
    }

    fn over_classes(&mut self, rule: &Rule, classes: &Classes) -> Rule<Choice> {
        let detail = self.detail(rule);
        rule.map(|&child| self.choice(child, &classes[&child], detail))
    }

    fn choice(&mut self, state: StateId, classes: &[Option<ClassId>], detail: Detail) -> Choice {
        let rules = self.rules(state).clone();
        let item = |(rule, class): (&Rule, &Option<ClassId>)| {
            class.map_or_else(|| Item::Leaf(self.widen_leaf(rule.label, detail)), Item::Class)
        };
        let mut choice = Choice { items: rules.iter().zip(classes).map(item).collect(), span: self.span_id(state) };
        self.tidy(&mut choice);
        choice
    }

    fn tidy(&self, choice: &mut Choice) {
        if choice.items.len() > 1 {
            choice.items.sort_unstable();
            choice.items.dedup();
            let all = choice.items.clone();
            choice.items.retain(|&mut item| !all.iter().any(|&other| other != item && self.item_covers(other, item)));
        }
    }

    fn item_covers(&self, wide: Item, narrow: Item) -> bool {
        wide == narrow
            || matches!((wide, narrow), (Item::Leaf(wide), Item::Leaf(narrow)) if self.labels.covers(wide, narrow))
    }

    fn choice_covers(&self, wide: &Choice, narrow: &Choice) -> bool {
        narrow.items.iter().all(|&item| wide.items.iter().any(|&other| self.item_covers(other, item)))
    }

    /// Adds a rule to a class. Two rules that differ in one child become one, which accepts the same trees.
    fn add_alternative(&self, rules: &mut Vec<Rule<Choice>>, mut new: Rule<Choice>) {
        let subsumes = |wide: &Rule<Choice>, narrow: &Rule<Choice>| {
            wide.label == narrow.label
                && wide.children.iter().zip(&narrow.children).all(|(wide, narrow)| self.choice_covers(wide, narrow))
        };
        if rules.iter().any(|known| subsumes(known, &new)) {
            return;
        }
        loop {
            rules.retain(|known| !subsumes(&new, known));
            let Some(index) = rules.iter().position(|known| self.differ_in_one_child(known, &new)) else { break };
            for (own, other) in new.children.iter_mut().zip(rules.remove(index).children).filter(|it| *it.0 != it.1) {
                own.items.extend(other.items);
                self.tidy(own);
            }
        }
        rules.push(new);
    }

    /// The child must have the same span in both. A mark about what a null pointer leads to makes no difference.
    fn differ_in_one_child(&self, first: &Rule<Choice>, second: &Rule<Choice>) -> bool {
        let is_vacuous = |choice: &Choice| {
            matches!(choice.items[..], [Item::Leaf(label)]
                if matches!(&*self.labels[label], Label::Leaf(Leaf::Order(mark)) if mark.is_vacuous()))
        };
        let pairs = first.children.iter().zip(&second.children);
        let mut differing = pairs.filter(|(one, other)| one != other && !is_vacuous(one) && !is_vacuous(other));
        first.label == second.label
            && differing.next().is_some_and(|(one, other)| one.span == other.span)
            && differing.next().is_none()
    }

    /// Unites, child by child, the rules that differ only in their pointers. The rules of a cell with many independent
    /// pointers would otherwise be exponentially many.
    fn blend(&self, rules: &mut Vec<Rule<Choice>>) {
        let is_link = |label: LabelId| {
            matches!(*self.labels[label], Label::Leaf(Leaf::Null | Leaf::Dangling | Leaf::Own(_)) | Label::Reference(_))
        };
        let is_data = |item: &Item| matches!(*item, Item::Leaf(label) if !is_link(label));
        let is_similar = |(one, other): (&Choice, &Choice)| {
            one == other || (one.span == other.span && !one.items.iter().chain(&other.items).any(is_data))
        };
        for rule in std::mem::take(rules) {
            let similar = |known: &&mut Rule<Choice>| {
                known.label == rule.label && known.children.iter().zip(&rule.children).all(is_similar)
            };
            let Some(known) = rules.iter_mut().find(similar) else {
                rules.push(rule);
                continue;
            };
            for (known, child) in known.children.iter_mut().zip(rule.children) {
                known.items.extend(child.items);
                self.tidy(known);
            }
        }
    }

    fn build(&mut self, top: Choice, table: &FxHashMap<ClassId, Vec<Rule<Choice>>>) -> StateId {
        let mut choices: IdVec<DraftId, &[Item]> = vec![&top.items[..]].into();
        let mut known: FxHashMap<&[Item], DraftId> = FxHashMap::from_iter([(&top.items[..], DraftId(0))]);
        let mut draft = Draft::default();
        while let Some(&items) = choices.get(draft.next_id()) {
            let mut rules = Vec::new();
            for item in items {
                match item {
                    Item::Leaf(label) => rules.push(Rule::leaf(*label)),
                    Item::Class(class) => rules.extend(table[class].iter().map(|rule| {
                        let state = |child| *known.entry(child).or_insert_with(|| choices.push(child));
                        let children =
                            rule.children.iter().map(|child| &child.items[..]).map(state).map(Child::Draft).collect();
                        Rule { label: rule.label, children }
                    })),
                }
            }
            draft.push(rules);
        }
        self.store(draft, DraftId(0)).expect("abstraction keeps every tree")
    }
}
