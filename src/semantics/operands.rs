//! The values of an instruction's operands.

use super::step::Step;
use super::value::{ObjectId, Value};
use crate::ir::{Address, Bits, Operand, Register};
use crate::outcome::{InputSource, Reading};
use crate::solver::{Ranges, TermId};

impl Step<'_, '_> {
    /// An operand as it is, even if uninitialised.
    #[inline]
    pub fn glance(&mut self, operand: Operand, bits: Bits) -> Value {
        match operand {
            Operand::Register(register) => self.frame().registers[register],
            Operand::Constant(constant) => self.constant(constant, bits),
            Operand::Global(global, offset) => Value::Pointer { object: ObjectId::of_global(global), offset },
            Operand::Local(local) => Value::start_of(self.local(local)),
            Operand::Function(function) => Value::Function(function),
        }
    }

    /// An operand to compute with. An uninitialised register gets its arbitrary value now, and keeps it.
    #[inline]
    pub fn operand(&mut self, operand: Operand, bits: Bits) -> Value {
        match (self.glance(operand, bits), operand) {
            (Value::Uninit, Operand::Register(register)) => self.initialise(register),
            (Value::Term(term), Operand::Register(register)) => self.settle(register, term),
            (value, _) => value,
        }
    }

    /// Goes on with a constant once the path has left a register only one value, unless that stems from an address.
    fn settle(&mut self, register: Register, term: TermId) -> Value {
        let Some(constant) = self.state.constraints.pinned(&self.machine.terms, term) else { return Value::Term(term) };
        if !self.origins(Value::Term(term)).is_empty() {
            return Value::Term(term);
        }
        let value = self.constant(constant, self.machine.terms.bits(term));
        self.frame_mut().registers[register] = value;
        value
    }

    #[cold]
    fn initialise(&mut self, register: Register) -> Value {
        let value = self.input(InputSource::Uninitialised, Ranges::full(self.register(register).bits), Reading::Signed);
        self.frame_mut().registers[register] = value;
        value
    }

    /// An operand that is only moved. To leave it uninitialised forgets that the copy equals the original.
    pub fn pass(&mut self, operand: Operand, bits: Bits) -> Value {
        if self.is_approximate() { self.glance(operand, bits) } else { self.operand(operand, bits) }
    }

    pub fn address(&mut self, address: Address) -> Value {
        let base = self.operand(address.base, self.pointer_bits());
        self.displace(base, address.offset)
    }
}
