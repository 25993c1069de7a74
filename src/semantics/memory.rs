//! Objects, shared between states until one writes to them.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use super::array::Array;
use super::bases::Bases;
use super::contents::{Contents, Fill};
use super::provenance::ProvenanceId;
use super::sharing::unshared;
pub(super) use super::value::ObjectId;
use super::value::Value;
use crate::id::IdVec;
use crate::ir::{LayoutId, Local, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ObjectKind {
    Heap,
    /// A local.
    Stack,
    /// Memory from `alloca`, or a call's variadic arguments.
    Alloca,
    /// A global, or what the C library or the entry function's caller owns.
    Global,
    /// Read-only.
    Literal,
    /// An explicit element of an [`Array`].
    Element,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub kind: ObjectKind,
    /// An `Int`, or a `Term` as wide as a pointer.
    pub size: Value,
    pub layout: Option<LayoutId>,
    /// A power of two that divides its address.
    pub alignment: u32,
    /// [`super::State::clock`] at its creation.
    pub born: u64,
    /// The clock at its death. It may share its address with the objects born then or later.
    pub died: Option<u64>,
    /// Of a block that an approximate run has allocated, freed or typed since it was restored.
    pub provenance: Option<ProvenanceId>,
    /// Empty once it is dead, except that a named local keeps its pointers until its frame is popped.
    pub contents: Contents,
    /// Sorted by their start, and disjoint.
    pub arrays: Box<[Array]>,
}

impl Object {
    pub fn new(kind: ObjectKind, size: Value, fill: Fill, born: u64) -> Self {
        let alignment = if matches!(kind, ObjectKind::Heap | ObjectKind::Alloca) { 16 } else { 1 };
        Self {
            kind,
            size,
            layout: None,
            alignment,
            born,
            died: None,
            provenance: None,
            contents: Contents::new(fill),
            arrays: Box::default(),
        }
    }

    pub(super) fn of_local(program: &Program, local: &Local, born: u64) -> Self {
        let object = Self::new(ObjectKind::Stack, Value::Int(program.layouts[local.layout].size), Fill::Uninit, born);
        Self { layout: Some(local.layout), alignment: local.alignment as u32, ..object }
    }

    pub fn is_alive(&self) -> bool {
        self.died.is_none()
    }

    /// Whether `realloc` has made it out of another.
    pub fn replaces(&self, old: &Self) -> bool {
        self.is_allocated() && old.kind == ObjectKind::Heap && old.born < self.born && old.died == Some(self.born)
    }

    /// Whether it may lie where another did.
    pub fn may_succeed(&self, dead: &Self) -> bool {
        (dead.kind == ObjectKind::Heap) == (self.kind == ObjectKind::Heap)
            && !matches!(self.kind, ObjectKind::Global | ObjectKind::Literal | ObjectKind::Element)
            && dead.died.is_some_and(|died| died <= self.born)
    }

    /// Whether it is a struct or a union, and no larger.
    pub fn is_one_record(&self, program: &Program) -> bool {
        let layout = self.layout.map(|id| &program.layouts[id]);
        layout.is_some_and(|layout| layout.is_record && self.size == Value::Int(layout.size))
    }

    /// Whether it is on the heap and has not been freed.
    pub fn is_allocated(&self) -> bool {
        self.kind == ObjectKind::Heap && self.is_alive()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Memory {
    slots: IdVec<ObjectId, Option<Rc<Object>>>,
    vacant: Vec<ObjectId>,
    pub bases: Bases,
}

impl Memory {
    /// Ids count up from zero until an object is removed.
    pub fn add(&mut self, object: impl Into<Rc<Object>>) -> ObjectId {
        let id = self.vacant.pop().unwrap_or_else(|| self.slots.push(None));
        self.slots[id] = Some(object.into());
        id
    }

    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.slots.get(id)?.as_deref()
    }

    /// An object that can be added to another memory without being copied.
    pub fn shared(&self, id: ObjectId) -> Rc<Object> {
        self.slots[id].clone().expect("an object in use is never removed")
    }

    pub fn iter(&self) -> impl Iterator<Item = (ObjectId, &Object)> {
        self.slots.enumerate().filter_map(|(id, slot)| Some((id, slot.as_deref()?)))
    }

    /// Exceeds every id's index.
    pub fn id_limit(&self) -> usize {
        self.slots.len()
    }

    pub fn count(&self) -> usize {
        self.slots.len() - self.vacant.len()
    }

    /// Ends an object's life and drops its contents, without copying them first.
    pub(super) fn kill(&mut self, id: ObjectId, now: u64) {
        let old = &self[id];
        let dead = Object {
            died: old.died.or(Some(now)),
            contents: Contents::new(Fill::Uninit),
            arrays: Box::default(),
            ..*old
        };
        match self.slots[id].as_mut().and_then(Rc::get_mut) {
            Some(unshared) => *unshared = dead,
            None => self.slots[id] = Some(Rc::new(dead)),
        }
    }

    /// Removes the other objects, to which nothing may refer any more.
    pub(super) fn retain(&mut self, keep: impl Fn(ObjectId) -> bool) {
        for id in self.slots.ids().rev() {
            if !keep(id) && self.slots[id].take().is_some() {
                self.vacant.push(id);
                self.bases.remove(id);
            }
        }
    }
}

impl Index<ObjectId> for Memory {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        self.slots[id].as_ref().expect("an object in use is never removed")
    }
}

impl IndexMut<ObjectId> for Memory {
    #[inline(always)]
    fn index_mut(&mut self, id: ObjectId) -> &mut Object {
        unshared(self.slots[id].as_mut().expect("an object in use is never removed"))
    }
}
