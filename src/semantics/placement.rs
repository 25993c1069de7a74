//! Where objects lie. An object gets a symbolic address when a run first uses that as a number.
//!
//! A proof covers every place that the alignment allows. Replay takes only the places that Linux on x86 gives, and
//! keeps the symbols, each with one value, so that it can still tell which numbers stem from which address.

use smallvec::SmallVec;

use super::bases::Area;
use super::history::Entry;
use super::memory::{Object, ObjectKind};
use super::step::Step;
use super::value::{ObjectId, Value};
use crate::ir::{BinaryOp, Bits, GlobalId, Relation};
use crate::outcome::{Assumption, Input, InputSource, Reading};
use crate::settings::DataModel;
use crate::solver::{Ranges, TermId};

pub const APART: Assumption = Assumption("objects that live at the same time do not touch each other");

/// No object lies this near to either end of the address space, where null and error codes are.
pub const RESERVED_BYTES: u64 = 1 << 16;
/// What glibc puts between two blocks.
const GAP_BYTES: u64 = 8;
/// The solver is asked to keep only so many objects apart. Replay moves the others if it has to.
const MAX_KEPT_APART: usize = 12;

impl Area {
    fn of(object: &Object) -> Self {
        match object.kind {
            ObjectKind::Global | ObjectKind::Literal | ObjectKind::Element => Self::Static,
            ObjectKind::Heap => Self::Heap,
            ObjectKind::Stack | ObjectKind::Alloca => Self::Stack,
        }
    }

    /// Its start and its length in a real process.
    fn usual(self, model: DataModel) -> (u64, u64) {
        match (model, self) {
            (DataModel::Lp64, Self::Static) => (0x5555_0000_4000, 1 << 28),
            (DataModel::Lp64, Self::Heap) => (0x5555_5556_02a0, 1 << 28),
            (DataModel::Lp64, Self::Stack) => (0x7ffc_8000_0000, 1 << 23),
            (DataModel::Ilp32, Self::Static) => (0x5655_9000, 1 << 24),
            (DataModel::Ilp32, Self::Heap) => (0x5800_01a0, 1 << 28),
            (DataModel::Ilp32, Self::Stack) => (0xff00_0000, 1 << 23),
        }
    }
}

impl Step<'_, '_> {
    /// The addresses at which an object of at least this size may start.
    pub fn possible_addresses(&self, size: u64) -> Ranges {
        let last = self.machine.address_space().saturating_sub(RESERVED_BYTES.saturating_add(size));
        Ranges::from_unsigned(self.pointer_bits(), RESERVED_BYTES.into(), last.max(2 * RESERVED_BYTES).into())
    }

    /// The address of an object's first byte.
    pub fn base_of(&mut self, object: ObjectId) -> TermId {
        let symbol = self.state.memory.bases.symbol_of(object).unwrap_or_else(|| self.place(object));
        self.machine.terms.binary_with(BinaryOp::Mul, symbol, self.state.memory[object].alignment.into())
    }

    /// Reads any value as a number.
    pub fn term_of(&mut self, value: Value, bits: Bits) -> TermId {
        let whole = match value {
            Value::Int(constant) => return self.machine.terms.constant(bits, constant.into()),
            Value::Term(term) => term,
            Value::Pointer { object, offset } => {
                let base = self.base_of(object);
                self.machine.terms.binary_with(BinaryOp::Add, base, offset as u128)
            }
            Value::Indexed { object, offset } => {
                let base = self.base_of(object);
                self.machine.terms.binary(BinaryOp::Add, base, offset)
            }
            Value::Fragment { object, offset, first, bytes } => {
                let pointer = self.term_of(Value::Pointer { object, offset }, self.pointer_bits());
                self.machine.terms.extract(pointer, first * 8, bytes * 8)
            }
            Value::Uninit | Value::Function(_) | Value::Dangling | Value::Hidden(_) => {
                self.state.extras.numbers_may_point |= value != Value::Dangling;
                self.state.extras.addresses_escaped |= value == Value::Dangling;
                self.state.constraints.fresh(&mut self.machine.terms, Ranges::full(bits))
            }
        };
        self.machine.terms.resize(whole, bits, false)
    }

    /// The objects from whose addresses a number or a pointer's offset was computed.
    pub fn origins(&self, value: Value) -> SmallVec<[ObjectId; 2]> {
        let bases = &self.state.memory.bases;
        match value {
            Value::Term(term) | Value::Indexed { offset: term, .. } if !bases.is_empty() => {
                self.machine.terms.symbols(term).into_iter().filter_map(|symbol| bases.object_of(symbol)).collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// Tells the constraints that these objects do not overlap, which matters only once their addresses are compared.
    pub fn keep_apart(&mut self, objects: &[ObjectId]) {
        for condition in self.separations(objects) {
            self.assume(APART);
            // A contradiction stays in the constraints or is lost, and either errs towards more runs.
            _ = self.state.constraints.assume(&self.machine.terms, condition, true);
        }
    }

    /// That the objects lie as replay would put them.
    pub fn usual_layout(&mut self) -> TermId {
        let (model, bits) = (self.machine.program.data_model, self.pointer_bits());
        let mut objects = self.state.memory.bases.objects();
        objects.drain(..objects.len().saturating_sub(MAX_KEPT_APART));
        let mut conditions = self.separations(&objects);
        for object in objects {
            let (base, (start, length)) = (self.base_of(object), Area::of(&self.state.memory[object]).usual(model));
            let terms = &mut self.machine.terms;
            let (distance, length) =
                (terms.binary_with(BinaryOp::Sub, base, start.into()), terms.constant(bits, length.into()));
            conditions.push(terms.compare(Relation::UnsignedLess, distance, length));
        }
        let terms = &mut self.machine.terms;
        let always = terms.constant(1, 1);
        conditions.into_iter().fold(always, |all, condition| terms.binary(BinaryOp::And, all, condition))
    }

    fn separations(&mut self, objects: &[ObjectId]) -> Vec<TermId> {
        let mut conditions = Vec::new();
        for (&one, &other) in objects.iter().flat_map(|one| objects.iter().map(move |other| (one, other))) {
            let (first, second) = (&self.state.memory[one], &self.state.memory[other]);
            if one != other && !first.may_succeed(second) && !second.may_succeed(first) && !self.may_overlap(one, other)
            {
                let (size, from, to) = (first.size, self.base_of(one), self.base_of(other));
                let size = self.term_of(size, self.pointer_bits());
                let distance = self.machine.terms.binary(BinaryOp::Sub, to, from);
                conditions.push(self.machine.terms.compare(Relation::UnsignedLess, size, distance));
            }
        }
        conditions
    }

    /// A linker merges a literal with an equal one, or with the end of a longer one.
    pub fn may_overlap(&self, one: ObjectId, other: ObjectId) -> bool {
        let globals = &self.machine.program.globals;
        if [one, other].iter().any(|id| (id.0 as usize) < globals.len() && globals[GlobalId(id.0)].name.is_some()) {
            return false;
        }
        let (one, other) = (&self.state.memory[one], &self.state.memory[other]);
        let text = |object: &Object| {
            let mut bytes = vec![0; if let Value::Int(size) = object.size { size as usize } else { 0 }];
            for field in object.contents.fields() {
                let Value::Int(value) = field.value else { continue };
                let place = bytes.iter_mut().skip(field.offset as usize).take(field.bytes.into());
                place.zip(value.to_le_bytes()).for_each(|(byte, value)| *byte = value);
            }
            bytes
        };
        (one.kind, other.kind) == (ObjectKind::Literal, ObjectKind::Literal) && {
            let (one, other) = (text(one), text(other));
            one.ends_with(&other) || other.ends_with(&one)
        }
    }

    fn least_size(&self, object: ObjectId) -> u64 {
        match self.state.memory[object].size {
            Value::Int(size) => size,
            Value::Term(size) => {
                let sizes = self.state.constraints.range_of(&self.machine.terms, size);
                sizes.unsigned_bounds().map_or(0, |(least, _)| least as u64)
            }
            _ => 0,
        }
    }

    #[cold]
    fn place(&mut self, id: ObjectId) -> TermId {
        let (object, size, bits) = (&self.state.memory[id], self.least_size(id), self.pointer_bits());
        let (area, alignment) = (Area::of(object), u64::from(object.alignment));
        // An address is asked for at different times in a run and in its replay, so it goes by the object's birth.
        let moment = (object.born, u32::MAX - if object.born == 0 { id.0 } else { 0 });
        let (start, length) = area.usual(self.machine.program.data_model);
        let mut address = (start + *self.state.memory.bases.taken(area)).next_multiple_of(alignment);
        let (first, last) = self.possible_addresses(size).unsigned_bounds().expect("there is room");
        let mut values = Ranges::from_unsigned(bits, first.div_ceil(alignment.into()), last / u128::from(alignment));
        if let Some(input) = self.scripted(moment, InputSource::Address, bits, Reading::Unsigned) {
            // A script that lists inputs in order has the address itself.
            let wanted = [input.value as u64, (input.value as u64).wrapping_mul(alignment)].into_iter();
            let mut usual = wanted.filter(|wanted| (start..start + length).contains(wanted) && wanted % alignment == 0);
            address = self.shared_address(id).or(usual.find(|&wanted| self.has_room(id, wanted))).unwrap_or(address);
            self.state.history.push(Entry::Concrete(Input { value: address.into(), ..input }));
            if values.contains((address / alignment).into()) {
                values = Ranges::constant(bits, (address / alignment).into());
            }
        }
        let symbol = self.state.constraints.fresh(&mut self.machine.terms, values);
        self.state.constraints.prefer(symbol, (address / alignment).into());
        if !self.is_concrete() && !self.is_approximate() {
            self.state.history.push(Entry::Symbolic(moment, symbol));
        }
        let taken = self.state.memory.bases.taken(area);
        *taken = (address - start)
            .saturating_add(size.max(2 * GAP_BYTES))
            .saturating_add(GAP_BYTES)
            .max(*taken)
            .min(1 << 48);
        self.state.memory.bases.add(id, symbol);
        self.state.extras.addresses_escaped = true;
        symbol
    }

    fn known_address(&self, object: ObjectId) -> Option<u64> {
        let symbol = self.state.memory.bases.symbol_of(object)?;
        Some(self.state.constraints.sample(symbol) as u64 * u64::from(self.state.memory[object].alignment))
    }

    /// That of an object whose address a comparison has found this one to have.
    fn shared_address(&self, id: ObjectId) -> Option<u64> {
        let born = self.state.memory[id].born;
        let twin = self.state.history.entries().find_map(|entry| match *entry {
            Entry::Reuse { dead, newer, shared: true } if dead == born || newer == born => Some(dead ^ newer ^ born),
            _ => None,
        })?;
        self.state.memory.iter().filter(|(_, object)| object.born == twin).find_map(|(id, _)| self.known_address(id))
    }

    fn has_room(&self, id: ObjectId, address: u64) -> bool {
        let (memory, end) = (&self.state.memory, |id, start: u64| start.saturating_add(self.least_size(id)));
        memory.bases.objects().into_iter().all(|other| {
            let start = self.known_address(other).expect("it has been placed");
            let take_turns = memory[id].may_succeed(&memory[other]) || memory[other].may_succeed(&memory[id]);
            (take_turns && start == address) || end(id, address) < start || end(other, start) < address
        })
    }
}
