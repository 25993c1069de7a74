//! Which types of cell form trees, and which of their cells count towards a height. All of it is guessed.

use std::collections::BTreeSet;

use crate::ir::{LayoutId, Program, Scalar};
use crate::prover::bridge::Bridge;
use crate::prover::bridge::kinds::BIRTH;
use crate::prover::bridge::measure::content;
use crate::prover::data::links::{self, Links};
use crate::semantics::{ObjectId, Place, State, Value};

/// Enough to say which side of a cell is higher, if any.
const MAX_TAG_VALUES: usize = 3;

pub struct Tree {
    pub layout: LayoutId,
    links: Links,
    /// Those that have not turned out to lead backwards.
    pub children: Vec<u64>,
    /// Every pointer that may have a mark, in any search.
    pub marked: BTreeSet<u64>,
    /// Whether two subtrees have differed by more than a mark can say.
    pub is_lopsided: bool,
    pointer_bytes: u8,
    /// `None` until a leaf without a sibling has been seen.
    tags: Option<Vec<Tag>>,
}

/// A field that has had only a few values, of which the first is that of a leaf without a sibling.
struct Tag {
    offset: u64,
    bytes: u8,
    values: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Null,
    Cell(ObjectId),
    Hidden,
    Other,
}

/// Says whether marks will be different from now on.
pub fn discover(trees: &mut Vec<Tree>, bridge: &Bridge, state: &State) -> bool {
    let program = bridge.machine.program;
    for layout in state.memory.iter().filter(|(_, it)| it.is_allocated()).filter_map(|(_, it)| it.layout) {
        if trees.iter().all(|tree| tree.layout != layout) {
            let pointer_bytes = program.data_model.pointer_bytes();
            trees.push(Tree {
                layout,
                links: Links::default(),
                children: Vec::new(),
                marked: BTreeSet::new(),
                is_lopsided: false,
                pointer_bytes,
                tags: None,
            });
        }
    }
    let mut has_changed = false;
    for tree in trees {
        let before = (std::mem::take(&mut tree.children), tree.colour().map(|it| it.offset));
        tree.links.discover(bridge, state, tree.layout);
        tree.children.extend(tree.links.offsets.iter().filter(|&&it| !links::leads_back(bridge, tree.layout, it)));
        if tree.has_branches() {
            tree.marked.extend(&tree.children);
            tree.observe_tags(program, state);
            if (&before.0, before.1) != (&tree.children, tree.colour().map(|it| it.offset)) {
                (has_changed, tree.is_lopsided) = (true, false);
            }
        }
    }
    has_changed
}

impl Tree {
    pub fn has_branches(&self) -> bool {
        self.children.len() > 1
    }

    /// Whether its cells record something that a program could balance them by.
    pub fn has_tags(&self) -> bool {
        self.tags.iter().flatten().any(|tag| tag.values.len() > 1)
    }

    /// Whether an object is a cell that has come out of a summary, and is not a later one with the same id.
    pub fn has_restored(&self, state: &State, cell: ObjectId) -> bool {
        self.has_cell(state, cell) && state.memory[cell].born == BIRTH
    }

    pub fn follow(&self, state: &State, cell: ObjectId, link: u64) -> Target {
        match content(state, Place::Field { object: cell, offset: link, bytes: self.pointer_bytes }) {
            Some(Value::NULL) => Target::Null,
            Some(Value::Hidden(_)) => Target::Hidden,
            Some(Value::Pointer { object, .. }) if self.has_cell(state, object) => Target::Cell(object),
            _ => Target::Other,
        }
    }

    /// What a cell adds to the height of its subtrees.
    pub fn weight(&self, state: &State, cell: ObjectId) -> Option<u8> {
        let Some(colour) = self.colour() else { return Some(1) };
        let Value::Int(value) = colour.of(state, cell)? else { return None };
        Some((value != colour.values[0]).into())
    }

    fn has_cell(&self, state: &State, object: ObjectId) -> bool {
        state.memory.get(object).is_some_and(|it| it.is_allocated() && it.layout == Some(self.layout))
    }

    /// If every way down is to be equally long, a leaf without a sibling must not count, nor any cell of its colour.
    fn colour(&self) -> Option<&Tag> {
        self.tags.iter().flatten().find(|tag| tag.values.len() == 2)
    }

    fn observe_tags(&mut self, program: &Program, state: &State) {
        let cells: Vec<ObjectId> = state.memory.iter().map(|it| it.0).filter(|&it| self.has_cell(state, it)).collect();
        if self.tags.is_none() {
            self.tags = cells
                .iter()
                .find_map(|&cell| self.lone_leaf(state, cell))
                .map(|leaf| self.constants(program, state, leaf));
        }
        self.tags.iter_mut().for_each(|tags| tags.retain_mut(|tag| cells.iter().all(|&cell| tag.observe(state, cell))));
    }

    /// The only child of a cell, if it has none itself.
    fn lone_leaf(&self, state: &State, parent: ObjectId) -> Option<ObjectId> {
        let children = |cell| {
            let targets = self.children.iter().map(move |&link| self.follow(state, cell, link));
            targets.filter(|&target| target != Target::Null)
        };
        let [Target::Cell(child)] = children(parent).collect::<Vec<_>>()[..] else { return None };
        children(child).next().is_none().then_some(child)
    }

    fn constants(&self, program: &Program, state: &State, cell: ObjectId) -> Vec<Tag> {
        let tag = |&Scalar { offset, bytes, .. }: &Scalar| {
            let Value::Int(value) = content(state, Place::Field { object: cell, offset, bytes })? else { return None };
            Some(Tag { offset, bytes, values: vec![value] })
        };
        program.layouts[self.layout].scalars.iter().filter(|it| !it.is_pointer).filter_map(tag).collect()
    }
}

impl Tag {
    /// Says whether its values are still few.
    fn observe(&mut self, state: &State, cell: ObjectId) -> bool {
        if let Some(Value::Int(value)) = self.of(state, cell)
            && !self.values.contains(&value)
        {
            self.values.push(value);
        }
        self.values.len() <= MAX_TAG_VALUES
    }

    fn of(&self, state: &State, cell: ObjectId) -> Option<Value> {
        content(state, Place::Field { object: cell, offset: self.offset, bytes: self.bytes })
    }
}
