//! What the objects of all lanes hold. An access returns the lanes in which it is valid.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::column::{Lanes, Span};
use super::objects::Objects;
use super::ramps::{Entry, Ramps, Values, number};
use crate::ir::BinaryOp;
use crate::semantics::contents::{Contents, Known};
use crate::semantics::fast::decode::Width;
use crate::semantics::{Fill, ObjectId, ObjectKind};

/// One instruction fills, copies or compares no more than this in all its lanes together, so that it cannot take long.
const MAX_MOVED_BYTES: u64 = 1 << 17;

/// Averages, in bytes.
const OBJECT_BYTES: usize = 400;
const FIELD_BYTES: usize = 160;
const PIECE_BYTES: usize = 40;

/// The fields that hide an object's first contents, by their offsets and with their sizes. They are disjoint.
type Fields = BTreeMap<u64, (u8, Values)>;

pub struct Storage {
    pub objects: Objects,
    pub ramps: Ramps,
    /// Advances with each instruction of any lane.
    pub clock: u64,
    /// By the instruction in hand.
    moved_bytes: u64,
    all: Span,
    fields: FxHashMap<ObjectId, Fields>,
    bytes: usize,
}

/// Where an access is valid.
struct Target {
    lanes: Lanes,
    object: ObjectId,
    offset: u64,
}

type Targets = SmallVec<[Target; 2]>;

fn lanes_of(targets: &Targets) -> Lanes {
    targets.iter().flat_map(|target| target.lanes.pieces().iter().copied()).collect()
}

impl Storage {
    pub fn new(objects: Objects, all: Span, clock: u64) -> Self {
        Self { objects, ramps: Ramps::default(), clock, moved_bytes: 0, all, fields: FxHashMap::default(), bytes: 0 }
    }

    pub fn begin_instruction(&mut self) {
        (self.clock, self.moved_bytes) = (self.clock + 1, 0);
    }

    /// Counts the bytes of one step of a long instruction. Its lanes are dropped if it cannot afford them.
    pub fn affords(&mut self, bytes: u64) -> bool {
        self.moved_bytes = self.moved_bytes.saturating_add(bytes);
        self.moved_bytes <= MAX_MOVED_BYTES
    }

    /// Counts a column that has changed its length.
    pub fn note_pieces(&mut self, before: usize, after: usize) {
        self.bytes = (self.bytes + after * PIECE_BYTES).saturating_sub(before * PIECE_BYTES);
    }

    /// An estimate.
    pub fn bytes(&self) -> usize {
        self.bytes + self.objects.originals.id_limit() * OBJECT_BYTES + self.ramps.size * size_of::<u64>()
    }

    /// Some lanes of a register.
    #[inline]
    pub fn fetch(&mut self, column: &mut Values, lanes: &Lanes) -> Values {
        self.ramps.read(column, lanes, self.clock, |id, span| self.objects.lives(id, span))
    }

    pub fn kill(&mut self, object: ObjectId, span: Span) {
        if self.objects.kill(object, span) {
            self.fields.remove(&object);
        }
    }

    pub fn load(&mut self, pointers: &Values, displacement: i64, bytes: u8) -> (Lanes, Values) {
        let (targets, mut values) = (self.targets(pointers, displacement, bytes.into(), false), Values::default());
        for Target { lanes, object, offset } in &targets {
            values.extend(self.read(*object, *offset, bytes, lanes).pieces().iter().copied());
        }
        (lanes_of(&targets), values)
    }

    pub fn store(&mut self, pointers: &Values, displacement: i64, bytes: u8, values: &Values) -> Lanes {
        let targets = self.targets(pointers, displacement, bytes.into(), true);
        targets.iter().for_each(|target| self.write(target.object, target.offset, bytes, &target.lanes, values));
        lanes_of(&targets)
    }

    /// Fills an object at once, if these are its start and its size wherever it lives.
    pub fn fill_whole(&mut self, pointers: &Values, sizes: &Values, byte: u8) -> Option<Lanes> {
        let &(_, start @ Entry::Same(Known::Pointer(object, 0))) = pointers.pieces().first()? else { return None };
        let alive = self.objects.alive(object).clone();
        let is_whole =
            *pointers == Values::uniform(&alive, start) && self.objects.has_sizes(object, sizes, &self.ramps);
        (is_whole && self.objects.originals[object].kind != ObjectKind::Literal).then(|| {
            self.fields.remove(&object);
            self.objects.originals[object].contents = Contents::new(Fill::Byte(byte));
            alive
        })
    }

    pub fn fill(&mut self, pointers: &Values, displacement: i64, size: u64, byte: u8) -> Lanes {
        let mut valid = Lanes::default();
        for Target { lanes, object, offset } in self.targets(pointers, displacement, size, true) {
            if !self.affords(size) {
                break;
            }
            for (offset, bytes) in self.shapes(object, offset..offset + size) {
                let pattern = number(u64::from_le_bytes([byte; 8]) >> (64 - 8 * bytes));
                self.write(object, offset, bytes, &lanes, &Values::uniform(&lanes, pattern));
            }
            valid.add(&lanes);
        }
        valid
    }

    /// The two ranges may overlap.
    pub fn copy(&mut self, to: (&Values, i64), from: (&Values, i64), size: u64) -> Lanes {
        let mut valid = Lanes::default();
        for source in self.targets(from.0, from.1, size, false) {
            if !self.affords(size) {
                break;
            }
            let mut fields = Vec::new();
            for (offset, bytes) in self.shapes(source.object, source.offset..source.offset + size) {
                fields.push((offset - source.offset, bytes, self.read(source.object, offset, bytes, &source.lanes)));
            }
            let pointers = source.lanes.spans().flat_map(|span| to.0.within(span)).collect();
            for Target { lanes, object, offset } in self.targets(&pointers, to.1, size, true) {
                if !self.affords(size) {
                    break;
                }
                fields.iter().for_each(|(at, bytes, values)| self.write(object, offset + at, *bytes, &lanes, values));
                valid.add(&lanes);
            }
        }
        valid
    }

    #[inline]
    fn targets(&self, pointers: &Values, displacement: i64, size: u64, writes: bool) -> Targets {
        let mut targets = Targets::new();
        self.ramps.each(pointers, |span, pointer| {
            if let Known::Pointer(object, offset) = pointer
                && let Some(start @ 0..) = offset.checked_add(displacement)
                && let Some(end) = start.checked_add_unsigned(size)
                && !(writes && self.objects.originals[object].kind == ObjectKind::Literal)
            {
                let lanes = self.objects.reaching(object, end, span, &self.ramps);
                targets.extend((!lanes.is_empty()).then_some(Target { lanes, object, offset: start as u64 }));
            }
        });
        targets
    }

    /// The fields that overlap a range, last first.
    fn overlapping(&self, object: ObjectId, range: Range<u64>) -> impl Iterator<Item = (u64, u8)> {
        let earlier = self.fields.get(&object).into_iter().flat_map(move |fields| fields.range(..range.end).rev());
        earlier
            .map(|(&offset, field)| (offset, field.0))
            .take_while(move |&(at, bytes)| at + u64::from(bytes) > range.start)
    }

    /// Cuts a range into scalars, along the fields that it has.
    fn shapes(&self, object: ObjectId, range: Range<u64>) -> Vec<(u64, u8)> {
        let (contents, mut shapes, mut at) = (&self.objects.originals[object].contents, Vec::new(), range.start);
        while at < range.end {
            let original = contents.field_from(at).map(|field| (field.offset, field.bytes));
            let end = match self.overlapping(object, at..at + 4).last().or(original) {
                Some((offset, bytes)) if offset <= at => (offset + u64::from(bytes)).min(at + 8),
                next => next.map_or(u64::MAX, |(offset, _)| offset).min(at + 4 - at % 4),
            };
            shapes.push((at, (end.min(range.end) - at) as u8));
            at = end;
        }
        self.ramps.visits.set(self.ramps.visits.get() + shapes.len() as u64);
        shapes
    }

    fn read(&mut self, object: ObjectId, offset: u64, bytes: u8, lanes: &Lanes) -> Values {
        if let Some(field) = self.fields.get_mut(&object).and_then(|fields| fields.get_mut(&offset))
            && field.0 == bytes
        {
            return self.ramps.read(&mut field.1, lanes, self.clock, |id, span| self.objects.lives(id, span));
        }
        let end = offset + u64::from(bytes);
        let last = self.overlapping(object, offset..end).next();
        match last {
            None => {
                let first = self.objects.originals[object].contents.peek(offset, bytes);
                first
                    .and_then(|value| self.objects.admit(value))
                    .map(|it| Values::uniform(lanes, it))
                    .unwrap_or_default()
            }
            Some((start, size)) if start <= offset && end <= start + u64::from(size) => {
                let whole = self.read(object, start, size, lanes);
                let part = self.shift(BinaryOp::UnsignedShiftRight, &whole, offset - start, lanes);
                Width::of(bytes * 8).map(|to| self.ramps.resize(&part, Width::FULL, to, false)).unwrap_or_default()
            }
            Some(_) => (offset..end).rfold(Values::uniform(lanes, number(0)), |high, at| {
                let (high, low) = (self.shift(BinaryOp::ShiftLeft, &high, 1, lanes), self.read(object, at, 1, lanes));
                self.ramps.binary((BinaryOp::Or, Width::FULL), &high, &low, |_, _, _, _| {})
            }),
        }
    }

    fn shift(&self, op: BinaryOp, values: &Values, bytes: u64, lanes: &Lanes) -> Values {
        self.ramps.binary((op, Width::FULL), values, &Values::uniform(lanes, number(8 * bytes)), |_, _, _, _| {})
    }

    pub fn write(&mut self, object: ObjectId, offset: u64, bytes: u8, lanes: &Lanes, values: &Values) {
        match self.fields.get_mut(&object).and_then(|fields| fields.get_mut(&offset)) {
            Some((size, column)) if *size == bytes => {
                let before = column.pieces().len();
                column.assign(lanes, values);
                let after = column.pieces().len();
                self.note_pieces(before, after);
            }
            _ => {
                self.make_field(object, offset, bytes);
                self.write(object, offset, bytes, lanes, values);
            }
        }
    }

    /// What sticks out of the fields that it replaces is kept byte by byte.
    fn make_field(&mut self, object: ObjectId, offset: u64, bytes: u8) {
        let (range, all) = (offset..offset + u64::from(bytes), Lanes::of(self.all, ()));
        let replaced: SmallVec<[_; 2]> = self.overlapping(object, range.clone()).collect();
        let outside = replaced.iter().flat_map(|&(at, size)| at..at + u64::from(size)).filter(|at| !range.contains(at));
        let shapes = outside.map(|at| (at, 1)).chain([(offset, bytes)]);
        let new: SmallVec<[_; 1]> = shapes.map(|(at, size)| (at, (size, self.read(object, at, size, &all)))).collect();
        self.bytes += new.iter().map(|(_, field)| FIELD_BYTES + field.1.pieces().len() * PIECE_BYTES).sum::<usize>();
        let fields = self.fields.entry(object).or_default();
        replaced.iter().for_each(|(at, _)| _ = fields.remove(at));
        fields.extend(new);
    }
}
