//! From a value to edges.

use super::Capture;
use crate::automata::StateId;
use crate::forest::{Aspect, Edge, Leaf, Selector};
use crate::ir::{Bits, GlobalId, Layout};
use crate::semantics::{ObjectId, ObjectKind, Value};
use crate::solver::{Ranges, word};

impl Capture<'_, '_> {
    /// A variable's pointer into an array has its offset apart, since a loop may move it.
    pub(super) fn add(
        &mut self,
        edges: &mut Vec<Edge>,
        mut selector: Selector,
        value: Value,
        (bits, is_pointer): (Bits, bool),
        is_variable: bool,
    ) {
        let value = self.settled(value);
        let leaf = match value {
            Value::Hidden(_) => return,
            Value::Uninit | Value::Int(_) | Value::Term(_) => {
                let values = without_scars(self.range(value, bits));
                if is_pointer && values.as_constant() == Some(0) { Leaf::Null } else { Leaf::Int(values) }
            }
            Value::Function(function) => Leaf::Function(function),
            Value::Dangling => Leaf::Dangling,
            Value::Fragment { .. } => unreachable!("approximate mode makes no fragments"),
            Value::Pointer { object, offset } if !is_variable && self.is_plain_global(object) => {
                Leaf::Global(GlobalId(object.0), offset)
            }
            Value::Pointer { object, offset: 0 } => return edges.push(Edge::plain(selector, self.pointer(object, 0))),
            Value::Pointer { object, .. } | Value::Indexed { object, .. } => {
                let machine = &mut self.bridge.machine;
                if machine.tracks_blocks()
                    && self.state.memory[object].is_allocated()
                    && machine.is_in_bounds(self.state, value) != Ok(true)
                {
                    selector.aspect = Aspect::StrayValue;
                }
                let offsets = match value {
                    Value::Pointer { offset, .. }
                        if !(is_variable && self.is_cursor(object, offset))
                            && self.bridge.machine.stays_near(self.state, Value::Int(offset as u64)) =>
                    {
                        return edges.push(Edge::plain(selector, self.pointer(object, offset)));
                    }
                    Value::Pointer { offset, .. } => Ranges::from_signed(bits, offset.into(), offset.into()),
                    Value::Indexed { offset, .. } => self.range(Value::Term(offset), bits),
                    _ => unreachable!("matched above"),
                };
                let (step, rest) =
                    self.place_in_table(value).unwrap_or_else(|| self.bridge.machine.grain(self.state, value));
                edges.push(Edge::plain(selector, self.pointer(object, 0)));
                selector.aspect = Aspect::Displacement { step, rest };
                Leaf::Int(offsets)
            }
        };
        edges.push(Edge::plain(selector, self.bridge.forest.leaf(leaf)));
    }

    /// An index that has been split into its values needs no displacement, which would keep its cell explicit.
    fn settled(&self, value: Value) -> Value {
        let Value::Indexed { object, offset } = value else { return value };
        match self.range(Value::Term(offset), self.bridge.machine.pointer_bits()).signed_bounds() {
            Some((low, high)) if low == high && self.state.memory[object].arrays.is_empty() => {
                Value::Pointer { object, offset: low as i64 }
            }
            _ => value,
        }
    }

    /// A step that has only this place within a small constant table, so that each entry has heaps of its own.
    fn place_in_table(&self, pointer: Value) -> Option<(u16, u16)> {
        const TABLE_BYTES: u16 = 64;
        let (machine, Value::Pointer { object, offset }) = (&self.bridge.machine, pointer) else { return None };
        let table = &self.state.memory[object];
        let is_table = machine.options.economy
            && table.kind == ObjectKind::Literal
            && matches!(table.size, Value::Int(size) if size < TABLE_BYTES.into())
            && machine.program.layouts[table.layout?].scalars.iter().any(|it| it.bytes > 1);
        Some((TABLE_BYTES, u16::try_from(offset).ok().filter(|&offset| is_table && offset < TABLE_BYTES)?))
    }

    /// Whether an object is a global that has no pointer, or is a table of nothing else. No list ends at such a table.
    fn is_plain_global(&self, object: ObjectId) -> bool {
        let program = self.bridge.machine.program;
        let is_table = |layout: &Layout| {
            !layout.is_record && matches!(layout.arrays[..], [array] if !program.layouts[array.element].is_record)
        };
        let layout = object.as_global(program).map(|global| &program.layouts[global.layout]);
        layout.is_some_and(|layout| !layout.has_pointers() || is_table(layout))
    }

    fn is_cursor(&self, object: ObjectId, offset: i64) -> bool {
        /// A cursor can take few places in a block as small as this, so it needs no widening.
        const SMALL_BYTES: u64 = 32;
        let object = &self.state.memory[object];
        let is_small = object.is_allocated()
            && matches!(object.size, Value::Int(..=SMALL_BYTES))
            && (object.arrays.is_empty() || !self.bridge.machine.options.economy);
        let is_record = object.is_one_record(self.bridge.machine.program) && !object.has_text_at(offset);
        object.is_alive() && !is_small && !is_record
    }

    pub(super) fn pointer(&mut self, object: ObjectId, offset: i64) -> StateId {
        self.bridge.forest.pointer(self.nodes[object].expect("every object has a node"), offset)
    }

    pub(super) fn range(&self, value: Value, bits: Bits) -> Ranges {
        self.bridge.range(self.state, value, bits)
    }
}

/// Comparing two arbitrary numbers rules out the extremes of their type, which would only tell states apart.
fn without_scars(values: Ranges) -> Ranges {
    const SCAR: i128 = 64;
    let bits = values.bits();
    let (least, greatest) = word::signed_limits(bits);
    let is_arbitrary = bits >= 32
        && values.as_constant().is_none()
        && Ranges::from_signed(bits, least + SCAR, greatest - SCAR).is_subset(&values);
    if is_arbitrary { Ranges::full(bits) } else { values }
}
