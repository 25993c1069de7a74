//! Filling, copying and resizing stretches of any length, without a loop.

use std::ops::Range;

use super::{Array, ArrayId, Content, Count, Elements, Segment};
use crate::semantics::access::Span;
use crate::semantics::contents::Fill;
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::memory::ObjectKind;
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};
use crate::solver::Ranges;

impl Step<'_, '_> {
    /// Whether a span in an array is made of whole elements.
    fn is_aligned(&mut self, id: ArrayId, span: Span) -> Attempt<bool> {
        let (region, end) = (self.state.memory[id].region, self.shifted(span.offset, Value::Int(0), span.length));
        Ok(self.is_bound(region, span.offset)? && self.is_bound(region, end)?)
    }

    /// Says whether the array has taken the fill. The span is not empty.
    pub fn fill_elements(&mut self, id: ArrayId, span: Span, fill: Fill) -> Attempt<bool> {
        let region = self.state.memory[id].region;
        let is_plain = matches!(fill, Fill::Uninit | Fill::Unknown | Fill::Byte(_));
        Ok(is_plain && self.replace(id, span, region.content_of(fill))?)
    }

    /// As [`Self::fill_elements`], with each byte any of some values.
    pub fn fill_characters(&mut self, id: ArrayId, span: Span, values: &Ranges) -> Attempt<bool> {
        match self.state.memory[id].region {
            region if region.is_text() => self.replace(id, span, Content::Numbers(values.clone())),
            _ => self.fill_elements(id, span, Fill::Unknown),
        }
    }

    fn replace(&mut self, id: ArrayId, span: Span, content: Content) -> Attempt<bool> {
        if !self.is_aligned(id, span)? {
            return Ok(false);
        }
        let old = self.cut_around(id, span)?;
        old.clone().try_for_each(|index| self.discard_segment(id, index))?;
        let segments = &mut self.state.memory[id].segments;
        segments.splice(old.clone(), [Segment { from: segments[old.start].from, count: Count::AtLeastOne, content }]);
        Ok(true)
    }

    /// Copies between spans that are not empty, if arrays are involved and allow it. Otherwise gives the spans within
    /// their innermost elements.
    pub fn copy_elements(&mut self, source: Span, target: Span) -> Attempt<Option<(Span, Span)>> {
        let unit = |step: &Self, span: Span| {
            let arrays = &step.state.memory[span.object].arrays;
            arrays.first().filter(|array| array.region.elements == Elements::Numbers).map(|it| it.region.stride as u8)
        };
        let unit = unit(self, source).or(unit(self, target)).unwrap_or(1);
        let (mut from, mut to) = (self.resolve(source, unit, false)?, self.resolve(target, unit, false)?);
        if from.1.is_some() || to.1.is_some() {
            // A new array in the same object changes the numbers of the others.
            self.resolve(source, unit, true)?;
            (to, from) = (self.resolve(target, unit, true)?, self.resolve(source, unit, true)?);
        }
        let ((source, from), (target, to)) = (from, to);
        let region = |id: Option<ArrayId>| id.map(|id| self.state.memory[id].region).map(|it| (it.stride, it.elements));
        let (regions, has_numbers) =
            ([region(from), region(to)], region(from).is_some_and(|it| it.1 == Elements::Numbers));
        let is_done = match (from, to) {
            (Some(from), Some(to))
                if regions[0] == regions[1] && self.is_aligned(from, source)? && self.is_aligned(to, target)? =>
            {
                self.copy_segments((from, source), (to, target)).map(|()| true)?
            }
            (None, None) => self.copy_with_arrays(source, target)?,
            (_, Some(to))
                if has_numbers
                    || (from.is_none() && self.holds_only_numbers(source.object, self.extent(source))?) =>
            {
                regions[1].is_some_and(|it| it.1 == Elements::Numbers)
                    && self.fill_elements(to, target, Fill::Unknown)?
            }
            (_, None) if has_numbers => self.overwrite_with_unknown(target)?,
            _ => false,
        };
        Ok((!is_done).then_some((source, target)))
    }

    fn copy_segments(&mut self, (from, source): (ArrayId, Span), (to, target): (ArrayId, Span)) -> Attempt {
        let is_mirror =
            |segment: &Segment| if let Content::Mirror(original) = segment.content { Some(original) } else { None };
        while let Some(original) = self.state.memory[from].segments.iter().find_map(is_mirror) {
            self.take_over(from, original)?;
        }
        let mut copied = self.cut_around(from, source)?;
        // A cut within the same array moves the segments after it.
        let mut count = self.state.memory[from].segments.len();
        let mut follow = |step: &Self, cut: usize| {
            if std::mem::replace(&mut count, step.state.memory[from].segments.len()) < count {
                copied = copied.start + usize::from(cut <= copied.start)..copied.end + usize::from(cut <= copied.end);
            }
            cut
        };
        let first = self.cut_before(to, target.offset).map(|cut| follow(self, cut))?;
        let end = self.shifted(target.offset, Value::Int(0), target.length);
        let replaced = first..self.cut_after(to, first, end).map(|cut| follow(self, cut))?;
        self.open_elements(from, copied.clone())?;
        let mut dropped = replaced.clone().filter(|index| from != to || !copied.contains(index));
        dropped.try_for_each(|index| self.discard_segment(to, index))?;
        let holds = |segment: &Segment| segment.content.holds_objects();
        let mirrors = self.state.memory[from].segments[copied.clone()].iter().any(holds)
            && self.distance(from.object, source.offset, target.offset) == Some(0)
            && self.machine.may_mirror(self.state, to, from);
        let mut pieces = Vec::new();
        if mirrors {
            pieces.push(Segment {
                from: target.offset,
                count: Count::AtLeastOne,
                content: Content::Mirror(from.object),
            });
        }
        for index in copied.filter(|_| !mirrors) {
            let piece = self.move_segment(from, index);
            pieces.push(Segment { from: self.shifted(piece.from, source.offset, target.offset), ..piece });
        }
        let segments = &mut self.state.memory[to].segments;
        pieces[0].from = segments[replaced.start].from;
        segments.splice(replaced, pieces);
        self.tidy_text(to, None);
        Ok(())
    }

    /// Makes the explicit elements among some segments fit to be copied.
    pub(super) fn open_elements(&mut self, id: ArrayId, segments: Range<usize>) -> Attempt {
        for index in segments {
            if let Content::Object(element) = self.state.memory[id].segments[index].content {
                self.open_hidden(element, 0..u64::MAX, Intent::Read)?;
                self.dissolve_object_arrays(element)?;
            }
        }
        Ok(())
    }

    /// A segment for another place. No two elements share a tree, so the original may be left with pointers that the
    /// machine cannot follow.
    pub(super) fn move_segment(&mut self, id: ArrayId, index: usize) -> Segment {
        let mut piece = self.state.memory[id].segments[index].clone();
        if let Content::Object(element) = piece.content {
            piece.content = Content::Object(self.state.memory.add(self.state.memory.shared(element)));
        } else if piece.content.holds_objects() {
            self.state.memory[id].segments[index].content = Content::Fill(Fill::Foreign);
        }
        piece
    }

    fn dissolve_object_arrays(&mut self, object: ObjectId) -> Attempt {
        let arrays = self.state.memory[object].arrays.iter().map(|array| array.region);
        let regions: Vec<_> = arrays.filter(|region| region.elements != Elements::Numbers).collect();
        regions.into_iter().try_for_each(|region| self.dissolve_arrays(object, region.range()))
    }

    /// Copies a whole record with the arrays of numbers in it.
    fn copy_with_arrays(&mut self, source: Span, target: Span) -> Attempt<bool> {
        let (Value::Int(from), Value::Int(to), Value::Int(length)) = (source.offset, target.offset, source.length)
        else {
            return Ok(false);
        };
        let is_carried = |array: &&Array| {
            let range = array.region.range();
            array.region.elements == Elements::Numbers && from <= range.start && range.end <= from + length
        };
        let arrays: Vec<Array> = self.state.memory[source.object].arrays.iter().filter(is_carried).cloned().collect();
        if arrays.is_empty() || source.object == target.object {
            return Ok(false);
        }
        self.open_hidden(source.object, from..from + length, Intent::Read)?;
        self.open_fields(target.object, to..to + length, Intent::Discard)?;
        // The original keeps its arrays if a stand-in is copied from.
        let stand_in = self.state.memory.add(self.state.memory.shared(source.object));
        self.dissolve_object_arrays(source.object)?;
        self.state.memory[stand_in].arrays = Box::default();
        let copied = self.copy_range(stand_in, from..from + length, target.object, to);
        self.state.memory.retain(|id| id != stand_in);
        copied?;
        for mut array in arrays {
            array.region.start = array.region.start - from + to;
            for bound in array.segments.iter_mut().map(|segment| &mut segment.from).chain([&mut array.end]) {
                *bound = self.shifted(*bound, source.offset, target.offset);
            }
            self.install(target.object, array);
        }
        Ok(true)
    }

    /// As `realloc`, for a block that ends with an array.
    pub fn reallocate_array(&mut self, old: ObjectId, size: Value) -> Attempt<Option<ObjectId>> {
        let Some(id) = self.state.memory.arrays_of(old).last() else { return Ok(None) };
        let Array { region, end: old_end, .. } = self.state.memory[id];
        let size = self.number(size, self.pointer_bits());
        if region.bytes.is_some() || !self.is_at_most(Value::Int(region.start + region.stride), size)? {
            return Ok(None);
        }
        self.open_hidden(old, 0..u64::MAX, Intent::Read)?;
        let end = self.end_within(old, region, size)?;
        if self.is_at_most(old_end, end)? {
            let content = region.content_of(Fill::Uninit);
            self.state.memory[id].segments.push(Segment { from: old_end, count: Count::Any, content });
        } else {
            self.hand_over(old)?;
            let kept = self.cut_after(id, 0, end)?;
            (kept..self.state.memory[id].segments.len()).try_for_each(|index| self.discard_segment(id, index))?;
            self.state.memory[id].segments.truncate(kept);
        }
        self.state.memory[id].end = end;
        let (new, before) = (self.create(ObjectKind::Heap, size, Fill::Uninit), self.state.memory.shared(old));
        let block = &mut self.state.memory[new];
        (block.contents, block.layout, block.arrays) = (before.contents.clone(), before.layout, before.arrays.clone());
        self.redirect_mirrors(old, new);
        self.deallocate(old);
        Ok(Some(new))
    }
}
