//! Values that rise from lane to lane, as the input itself, a count or a list's last cell does.
//!
//! Such a ramp is tabulated once. After that, adding to it takes constant time, and comparing it a binary search.

use std::cell::Cell;

use super::column::{Column, Lanes, Span};
use crate::id::{IdVec, id_type};
use crate::ir::BinaryOp;
use crate::semantics::ObjectId;
use crate::semantics::contents::Known;
use crate::semantics::fast::decode::Width;
use crate::semantics::fast::scope;

/// A table pays for at least so many pieces, each of which is at most [`WIDEST_STEP`] lanes wide.
const FEWEST_STEPS: usize = 16;
const WIDEST_STEP: u32 = 16;

id_type!(TableId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Same(Known),
    /// A table's numbers plus a constant, or its objects at an offset.
    Ramp(TableId, u64),
}

/// The lanes that it lacks may hold anything.
pub type Values = Column<Entry>;

pub const fn number(number: u64) -> Entry {
    Entry::Same(Known::Int(number))
}

struct Table {
    first_lane: u32,
    /// Never descending.
    keys: Vec<u64>,
    /// If the keys are objects, a time at which each was alive in its lane.
    alive_at: Option<u64>,
}

#[derive(Default)]
pub struct Ramps {
    tables: IdVec<TableId, Table>,
    /// The total length of the tables.
    pub size: usize,
    /// How many pieces have been handled one by one.
    pub visits: Cell<u64>,
}

/// What decides whether a value can follow another in a table: the offset, if it is a pointer, and the key.
fn key_of(value: Known) -> Option<(Option<i64>, u64)> {
    match value {
        Known::Int(number) => Some((None, number)),
        Known::Pointer(object, offset) => Some((Some(offset), object.0.into())),
        Known::Function(_) => None,
    }
}

impl Ramps {
    #[inline]
    fn at(&self, entry: Entry, lane: u32) -> Known {
        let (table, shift) = match entry {
            Entry::Same(value) => return value,
            Entry::Ramp(table, shift) => (&self.tables[table], shift),
        };
        let key = table.keys[(lane - table.first_lane) as usize];
        match table.alive_at {
            Some(_) => Known::Pointer(ObjectId(key as u32), shift as i64),
            None => Known::Int(key.wrapping_add(shift)),
        }
    }

    /// A time at which all the objects of a ramp of pointers were alive.
    pub fn alive_at(&self, entry: Entry) -> Option<u64> {
        if let Entry::Ramp(table, _) = entry { self.tables[table].alive_at } else { None }
    }

    /// Spells out two entries.
    #[inline]
    pub fn each_pair(&self, span: Span, left: Entry, right: Entry, mut visit: impl FnMut(Span, Known, Known)) {
        if let (Entry::Same(left), Entry::Same(right)) = (left, right) {
            self.visits.set(self.visits.get() + 1);
            return visit(span, left, right);
        }
        self.visits.set(self.visits.get() + u64::from(span.width()));
        (span.start..span.end).for_each(|lane| visit(Span::single(lane), self.at(left, lane), self.at(right, lane)));
    }

    #[inline]
    pub fn each(&self, values: &Values, mut visit: impl FnMut(Span, Known)) {
        for &(span, entry) in values.pieces() {
            self.each_pair(span, entry, number(0), |span, value, _| visit(span, value));
        }
    }

    /// Cuts a ramp where it reaches and passes a value, and where it reaches `sign`. Gives the first value of each part.
    pub fn zones(&self, span: Span, ramp: Entry, pivot: Known, sign: u64) -> impl Iterator<Item = (Span, Known)> {
        let key = move |lane| key_of(self.at(ramp, lane)).map_or(0, |(_, key)| key);
        let pivot = key_of(pivot).map_or(0, |(_, key)| key);
        let zone = move |lane| (key(lane).cmp(&pivot), key(lane) >= sign);
        let mut start = span.start;
        std::iter::from_fn(move || {
            let own = (start < span.end).then(|| zone(start))?;
            let (first, mut beyond) = (start, span.end);
            while start < beyond {
                let middle = start.midpoint(beyond);
                (start, beyond) = if zone(middle) == own { (middle + 1, beyond) } else { (start, middle) };
            }
            Some((Span { start: first, end: start }, self.at(ramp, first)))
        })
    }

    /// Applies a function that adds a constant except where it wraps, unless it does so within this ramp of numbers.
    fn shifted(&self, span: Span, ramp: Entry, apply: impl Fn(u64) -> Option<u64>) -> Option<Entry> {
        let Entry::Ramp(table, shift) = ramp else { return None };
        let (Known::Int(first), Known::Int(last)) = (self.at(ramp, span.start), self.at(ramp, span.end - 1)) else {
            return None;
        };
        let (low, high) = (apply(first)?, apply(last)?);
        (high.checked_sub(low)? == last - first)
            .then(|| Entry::Ramp(table, shift.wrapping_add(low.wrapping_sub(first))))
    }

    /// `otherwise` deals with the operands that are not both numbers.
    #[inline]
    pub fn binary(
        &self,
        (op, width): (BinaryOp, Width),
        left: &Values,
        right: &Values,
        mut otherwise: impl FnMut(Span, Known, Known, &mut Values),
    ) -> Values {
        let mut result = Values::default();
        left.zip(right, |span, left, right| {
            let shifted = match (op, left, right) {
                (BinaryOp::Add | BinaryOp::Sub, ramp @ Entry::Ramp(..), Entry::Same(Known::Int(constant)))
                | (BinaryOp::Add, Entry::Same(Known::Int(constant)), ramp @ Entry::Ramp(..)) => {
                    self.shifted(span, ramp, |value| scope::binary(op, value, constant, width))
                }
                _ => None,
            };
            if let Some(shifted) = shifted {
                return result.push(span, shifted);
            }
            self.each_pair(span, left, right, |span, left, right| match (left, right) {
                (Known::Int(left), Known::Int(right)) => {
                    result.extend(scope::binary(op, left, right, width).map(|value| (span, number(value))));
                }
                _ => otherwise(span, left, right, &mut result),
            });
        });
        result
    }

    pub fn resize(&self, values: &Values, from: Width, to: Width, signed: bool) -> Values {
        let (mut result, resize) = (Values::default(), |value| from.resize(value, to, signed));
        for &(span, entry) in values.pieces() {
            match self.shifted(span, entry, |value| Some(resize(value))) {
                Some(shifted) => result.push(span, shifted),
                None => self.each_pair(span, entry, number(0), |span, value, _| {
                    if let Known::Int(value) = value {
                        result.push(span, number(resize(value)));
                    }
                }),
            }
        }
        result
    }

    /// Some lanes of a column, whose ramps are tabulated on the way.
    #[inline]
    pub fn read(
        &mut self,
        column: &mut Values,
        lanes: &Lanes,
        now: u64,
        lives: impl Fn(ObjectId, Span) -> bool,
    ) -> Values {
        let mut result = Values::default();
        for span in lanes.spans() {
            if column.pieces().len() >= FEWEST_STEPS && column.within(span).len() >= FEWEST_STEPS {
                self.tabulate(column, span, now, &lives);
            }
            result.extend(column.within(span));
        }
        result
    }

    #[inline(never)]
    fn tabulate(&mut self, column: &mut Values, span: Span, now: u64, lives: &dyn Fn(ObjectId, Span) -> bool) {
        let mut steps = Vec::new();
        for (span, entry) in column.within(span).filter(|(span, _)| span.width() <= WIDEST_STEP) {
            self.each_pair(span, entry, number(0), |span, value, _| {
                let is_valid = !matches!(value, Known::Pointer(object, _) if !lives(object, span));
                steps.extend(key_of(value).filter(|_| is_valid).map(|(offset, key)| (span, offset, key)));
            });
        }
        let ramps = steps.chunk_by(|one, next| one.0.end == next.0.start && one.1 == next.1 && one.2 <= next.2);
        for steps in ramps.filter(|steps| steps.len() >= FEWEST_STEPS) {
            let (first, offset, _) = steps[0];
            let keys =
                Vec::from_iter(steps.iter().flat_map(|step| std::iter::repeat_n(step.2, step.0.width() as usize)));
            let span = Span { start: first.start, end: first.start + keys.len() as u32 };
            self.size += keys.len();
            let table = self.tables.push(Table { first_lane: span.start, keys, alive_at: offset.map(|_| now) });
            column.assign_span(span, &Values::of(span, Entry::Ramp(table, offset.unwrap_or(0) as u64)));
        }
    }
}
