//! The objects of all lanes: where each lives, how large it is, and what follows from that for pointers.
//!
//! Every known pointer is within its object or just past it.

use super::column::{Lanes, Span};
use super::ramps::{Entry, Ramps, Values, number};
use crate::id::{Id, IdVec};
use crate::ir::{BinaryOp, Relation};
use crate::semantics::contents::Known;
use crate::semantics::fast::decode::{Order, Width};
use crate::semantics::fast::scope;
use crate::semantics::memory::Memory;
use crate::semantics::{Object, ObjectId, Value};

#[derive(Default)]
struct Extent {
    alive: Lanes,
    /// Where they differ.
    sizes: Option<Box<Values>>,
}

pub struct Objects {
    /// Each object with its first contents and its greatest size. None dies here.
    pub originals: Memory,
    extents: IdVec<ObjectId, Extent>,
}

impl Objects {
    pub fn new(originals: Memory, lanes: &Lanes) -> Self {
        let mut objects = Self { extents: (0..originals.id_limit()).map(|_| Extent::default()).collect(), originals };
        for (id, _) in objects.originals.iter().filter(|(_, object)| object.is_alive()) {
            objects.extents[id].alive = lanes.clone();
        }
        objects
    }

    pub fn add(&mut self, object: Object, lanes: Lanes) -> ObjectId {
        let id = self.originals.add(object);
        if id.index() == self.extents.len() {
            self.extents.push(Extent::default());
        }
        self.extents[id].alive = lanes;
        id
    }

    /// In a lane without a size, no byte of it can be used.
    pub fn set_sizes(&mut self, id: ObjectId, sizes: Values, ramps: &Ramps) {
        let mut greatest = 0;
        ramps.each(&sizes, |_, size| greatest = greatest.max(if let Known::Int(size) = size { size } else { 0 }));
        self.originals[id].size = Value::Int(greatest);
        let is_uniform = sizes.lanes_where(|size| size == number(greatest)) == self.extents[id].alive;
        self.extents[id].sizes = (!is_uniform).then(|| Box::new(sizes));
    }

    /// Says whether it is gone from all lanes.
    pub fn kill(&mut self, id: ObjectId, span: Span) -> bool {
        self.extents[id].alive.assign_span(span, &Lanes::default());
        self.extents[id].alive.is_empty()
    }

    pub fn alive(&self, id: ObjectId) -> &Lanes {
        &self.extents[id].alive
    }

    pub fn lives(&self, id: ObjectId, span: Span) -> bool {
        self.alive(id).within(span).next() == Some((span, ()))
    }

    /// A value of the first state, unless it is a pointer that may have left its object.
    pub fn admit(&self, value: Known) -> Option<Entry> {
        let is_within =
            |id, offset| offset == 0 || self.extents[id].sizes.is_none() && self.originals.spans(id, offset);
        (!matches!(value, Known::Pointer(id, offset) if !is_within(id, offset))).then_some(Entry::Same(value))
    }

    /// The lanes in which an object lives and is at least so large.
    #[inline]
    pub fn reaching(&self, id: ObjectId, end: i64, span: Span, ramps: &Ramps) -> Lanes {
        let Extent { alive, sizes } = &self.extents[id];
        let alive: Lanes = alive.within(span).filter(|_| self.originals.spans(id, end)).collect();
        let Some(sizes) = sizes else { return alive };
        let (order, ends) =
            (Order::new(Relation::UnsignedLessOrEqual, 64), Values::uniform(&alive, number(end as u64)));
        self.compare(order, &ends, sizes, ramps).lanes_where(|fits| fits == number(1))
    }

    /// `width` is that of a pointer if `may_point`.
    pub fn binary(
        &self,
        op: (BinaryOp, Width),
        may_point: bool,
        left: &Values,
        right: &Values,
        ramps: &Ramps,
    ) -> Values {
        let offsets = may_point && matches!(op.0, BinaryOp::Add | BinaryOp::Sub);
        ramps.binary(op, left, right, |span, left, right, result| {
            match scope::offset(op.0 == BinaryOp::Sub, left, right, op.1).filter(|_| offsets) {
                Some(moved @ Known::Pointer(id, offset)) => {
                    result
                        .extend(self.reaching(id, offset, span, ramps).spans().map(|span| (span, Entry::Same(moved))));
                }
                difference => result.extend(difference.map(|difference| (span, Entry::Same(difference)))),
            }
        })
    }

    /// Gives 1 or 0.
    pub fn compare(&self, order: Order, left: &Values, right: &Values, ramps: &Ramps) -> Values {
        let mut result = Values::default();
        let mut decide = |span: Span, left: Known, right: Known, ramp: Option<ObjectId>| {
            let numbers = match (left, right) {
                (Known::Int(left), Known::Int(right)) => Some((left, right)),
                // A new object may have the address of a dead one.
                (Known::Pointer(one, _), Known::Pointer(other, _))
                    if one != other && [one, other].iter().any(|&id| Some(id) != ramp && !self.lives(id, span)) =>
                {
                    None
                }
                _ => scope::stand_ins(order.relation, left, right, &self.originals),
            };
            result.extend(numbers.map(|(left, right)| (span, number(order.holds(left, right).into()))));
        };
        left.zip(right, |span, left, right| match (left, right) {
            (ramp @ Entry::Ramp(..), Entry::Same(pivot)) | (Entry::Same(pivot), ramp @ Entry::Ramp(..))
                if self.is_comparable(ramps.alive_at(ramp), pivot) =>
            {
                for (span, first) in ramps.zones(span, ramp, pivot, order.sign) {
                    let (left, right) = if left == ramp { (first, pivot) } else { (pivot, first) };
                    decide(span, left, right, Value::from(first).object());
                }
            }
            _ => ramps.each_pair(span, left, right, |span, left, right| decide(span, left, right, None)),
        });
        result
    }

    /// Whether the order of a ramp's keys tells how it compares with a value. For pointers that were alive at a time,
    /// it does if the value's object was born by then, and so has lived beside them all.
    fn is_comparable(&self, time: Option<u64>, value: Known) -> bool {
        match value {
            Known::Pointer(id, _) => time.is_some_and(|time| self.originals[id].born < time),
            Known::Int(_) | Known::Function(_) => true,
        }
    }

    /// Whether an object has these sizes wherever it lives.
    pub fn has_sizes(&self, id: ObjectId, sizes: &Values, ramps: &Ramps) -> bool {
        let (Extent { alive, sizes: own }, Value::Int(greatest)) = (&self.extents[id], self.originals[id].size) else {
            return false;
        };
        let own = own.as_deref().cloned().unwrap_or_else(|| Values::uniform(alive, number(greatest)));
        self.compare(Order::new(Relation::Equal, 64), &own, sizes, ramps) == Values::uniform(alive, number(1))
    }

    /// The lanes that hold a block.
    pub fn holding(&self) -> Lanes {
        let mut lanes = Lanes::default();
        self.originals.iter().filter(|(_, object)| object.is_allocated()).for_each(|(id, _)| lanes.add(self.alive(id)));
        lanes
    }
}
