//! Arrays in a forest. A block's kind has the shape of its segments, and its node has an edge for each segment of
//! trees or explicit element. The bounds are not in the heap; relations speak of them.

use std::rc::Rc;

use super::Bridge;
use super::kinds::{self, Block, Kind, Shape, Sort, Traits};
use super::path::{Home, Path, Summary};
use crate::automata::StateId;
use crate::forest::{Aspect, Edge, Heap, KindId, Label, NodeId, Selector};
use crate::semantics::{Array, ArrayId, Content, Count, Holding, ObjectId, ObjectKind, Segment, State, Value};
use crate::solver::Ranges;

impl Bridge<'_> {
    pub fn intern_block(&mut self, block: Block) -> KindId {
        let is_exempt = matches!(block.object, ObjectKind::Global | ObjectKind::Literal | ObjectKind::Element);
        let kind = self.kinds.intern(Kind::Block(block));
        if is_exempt {
            self.forest.exempt(kind);
        }
        kind
    }

    /// What the elements of a segment may be, if they are numbers.
    pub fn numbers(&self, state: &State, array: &Array, content: &Content) -> Option<Ranges> {
        match content {
            Content::Numbers(values) => Some(values.clone()),
            Content::Number(value) => Some(self.range(state, *value, array.region.bits())),
            _ => None,
        }
    }

    pub fn shapes(&self, state: &State, object: ObjectId) -> Vec<Shape> {
        let shape = |array: &Array| {
            let sort = |content: &Content| match *content {
                Content::Numbers(ref values) => Sort::Numbers(values.clone()),
                Content::Number(value) => Sort::Numbers(self.range(state, value, array.region.bits())),
                Content::Fill(fill) => Sort::Fill(fill),
                Content::Object(_) => Sort::Object,
                Content::Cursors { object, limit } => Sort::Cursors { reach_end: limit == state.memory[object].size },
                Content::Mirror(_) => Sort::Mirror,
                Content::Trees(trees, _) => Sort::Trees(self.traits(StateId(trees))),
            };
            let segments = array.segments.iter().map(|segment| (segment.count, sort(&segment.content)));
            Shape { region: array.region, segments: segments.collect() }
        };
        state.memory[object].arrays.iter().map(shape).collect()
    }

    /// Those for the segments of an object's arrays.
    pub fn segment_edges(
        &mut self,
        state: &State,
        object: ObjectId,
        node_of: impl Fn(ObjectId) -> NodeId,
    ) -> Vec<Edge> {
        let mut edges = Vec::new();
        for array in state.memory.arrays_of(object) {
            for (index, segment) in state.memory[array].segments.iter().enumerate() {
                let (aspect, target) = match segment.content {
                    Content::Trees(trees, _) => (Aspect::Value, StateId(trees)),
                    Content::Object(element) => (Aspect::Value, self.forest.pointer(node_of(element), 0)),
                    Content::Cursors { object, .. } | Content::Mirror(object) => {
                        (Aspect::StrayValue, self.forest.pointer(node_of(object), 0))
                    }
                    _ => continue,
                };
                edges.push(Edge::plain(Selector { aspect, ..kinds::segment(array.index, index) }, target));
            }
        }
        edges
    }

    /// Those of all the elements that a state has at its top.
    pub fn traits(&self, trees: StateId) -> Traits {
        let of = |rule| match &**self.forest.label(rule) {
            Label::Cell(cell) => match cell.kind.map(|kind| &*self.kinds[kind]) {
                Some(Kind::Block(block)) => block.traits,
                _ => Traits::default(),
            },
            _ => Traits::default(),
        };
        self.forest.rules(trees).iter().map(of).fold(Traits::default(), Traits::union)
    }

    pub fn content_of_trees(&self, trees: StateId) -> Content {
        let mut children = self.forest.rules(trees).iter().flat_map(|rule| &rule.children);
        let holding = match () {
            _ if self.forest.may_have_block(trees) => Holding::Blocks,
            _ if children.all(|&child| self.forest.is_data(child)) => Holding::Nothing,
            _ => Holding::Objects,
        };
        Content::Trees(trees.0, holding)
    }

    /// The paths in which a segment of one tree is an explicit element.
    pub(super) fn open_element<T>(
        &mut self,
        path: Path,
        (array, segment): (ArrayId, usize),
        mut note: impl FnMut(&Self, &Heap) -> T,
    ) -> Vec<(Path, T)> {
        let Segment { content: Content::Trees(trees, _), count: Count::One, .. } =
            path.state.memory[array].segments[segment]
        else {
            unreachable!("only one tree is opened")
        };
        let node = path.summary.heap.nodes.next_id();
        let heaps = self.forest.with_one_tree(&path.summary.heap, StateId(trees));
        let open = |heap: Heap| {
            let noted = note(self, &heap);
            let mut path =
                Path { summary: Rc::new(Summary { heap, homes: path.summary.homes.clone() }), ..path.clone() };
            self.drain(&mut path, node, None);
            let Home::Object(element) = path.summary.homes[node] else { unreachable!("an element is an object") };
            path.state.memory[array].segments[segment].content = Content::Object(element);
            (path, noted)
        };
        heaps.into_iter().map(open).collect()
    }
}

impl Shape {
    /// Its bounds are yet to be chosen, and its edges to be installed.
    pub(super) fn blank(&self) -> Array {
        let segment = |(count, sort): &(Count, Sort)| {
            let content = match sort {
                Sort::Numbers(values) => Content::Numbers(values.clone()),
                Sort::Fill(fill) => Content::Fill(*fill),
                Sort::Mirror => kinds::AWAITS_ORIGINAL,
                Sort::Object | Sort::Trees(_) | Sort::Cursors { .. } => kinds::AWAITS_EDGE,
            };
            Segment { from: Value::Int(self.region.start), count: *count, content }
        };
        Array {
            region: self.region,
            segments: self.segments.iter().map(segment).collect(),
            end: Value::Int(0),
            is_touched: false,
            is_scanned: false,
        }
    }
}
