//! Accesses that are plainly valid.

use crate::semantics::contents::Known;
use crate::semantics::memory::Memory;
use crate::semantics::{Object, ObjectId, ObjectKind, Value};

/// Below this, an offset reads the same in either data model, signed or not.
const MAX_OFFSET: u64 = i32::MAX as u64;

impl Memory {
    /// What `bytes` bytes at a displacement from a pointer hold, if the read is valid and needs no more than a look.
    #[inline]
    pub fn peek(&self, pointer: Value, displacement: i64, bytes: u8) -> Option<Value> {
        self.load(Known::of(&pointer)?, displacement, bytes).map(Value::from)
    }

    #[inline(always)]
    pub(super) fn load(&self, pointer: Known, displacement: i64, bytes: u8) -> Option<Known> {
        let (_, object, offset) = self.locate(pointer, displacement, bytes)?;
        object.contents.peek(offset, bytes)
    }

    /// Makes a write if it is valid and cuts no field.
    #[inline(always)]
    pub(super) fn store(
        &mut self,
        pointer: Known,
        displacement: i64,
        bytes: u8,
        value: Known,
        may_pack: bool,
    ) -> Option<()> {
        let (id, object, offset) = self.locate(pointer, displacement, bytes)?;
        (object.kind != ObjectKind::Literal && self[id].contents.poke(offset, bytes, value, may_pack)).then_some(())
    }

    /// Makes a short copy if it is valid, all its bytes are known, and it cuts no field.
    #[inline(never)]
    pub(super) fn copy(&mut self, to: (Known, i64), from: (Known, i64), bytes: u8, may_pack: bool) -> Option<()> {
        let ((_, source, from), (id, target, to)) =
            (self.locate(from.0, from.1, bytes)?, self.locate(to.0, to.1, bytes)?);
        let pieces =
            source.contents.pieces(from..from + u64::from(bytes)).filter(|_| target.kind != ObjectKind::Literal)?;
        self[id].contents.put_pieces(to..to + u64::from(bytes), &pieces, may_pack).then_some(())
    }

    #[inline(always)]
    fn locate(&self, pointer: Known, displacement: i64, bytes: u8) -> Option<(ObjectId, &Object, u64)> {
        let Known::Pointer(id, offset) = pointer else { return None };
        let (object, offset) = (self.get(id)?, offset.wrapping_add(displacement) as u64);
        let Value::Int(size) = object.size else { return None };
        let is_plain = offset <= MAX_OFFSET && offset + u64::from(bytes) <= size && object.is_alive();
        is_plain.then_some((id, object, offset))
    }

    /// Whether an offset lies in a live object, or just past it.
    #[inline]
    pub(super) fn spans(&self, object: ObjectId, offset: i64) -> bool {
        let object = &self[object];
        matches!(object.size, Value::Int(size) if offset as u64 <= size.min(MAX_OFFSET)) && object.is_alive()
    }
}
