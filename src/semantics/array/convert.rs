//! From the bytes of a region to segments.

use super::{Array, ArrayId, Content, Count, Elements, Region, Segment};
use crate::semantics::contents::Fill;
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};
use crate::solver::Ranges;

/// A table with more elements that differ is left as it is.
const MAX_RUNS: usize = 4096;
/// Beyond these, numbers are told apart only by being zero or not.
const MAX_EXACT_NUMBERS: usize = 4;

impl Step<'_, '_> {
    /// Leaves the object as it is if numbers are wanted and it may hold a pointer.
    pub(super) fn convert(&mut self, object: ObjectId, region: Region) -> Attempt<Option<ArrayId>> {
        let size = self.state.memory[object].size;
        self.open_fields(object, region.range(), Intent::Read)?;
        if (region.elements == Elements::Numbers && !self.holds_only_numbers(object, region.range())?)
            || !self.is_at_most(Value::Int(region.start + region.bytes.unwrap_or(0)), size)?
        {
            return Ok(None);
        }
        let end = match region.bytes {
            Some(bytes) => Value::Int(region.start + bytes),
            None => self.end_within(object, region, size)?,
        };
        let Some(runs) = self.runs(object, region, end)? else { return Ok(None) };
        let mut segments = Vec::new();
        for (index, &(from, count, fill)) in runs.iter().enumerate() {
            let is_open_ended = region.bytes.is_none() && index + 1 == runs.len();
            let content = match (fill, region.elements) {
                (Some(Fill::Text), _) if region.is_text() && region.bytes.is_none() => {
                    Content::Numbers(Ranges::from_unsigned(8, 1, 255))
                }
                (Some(Fill::Arguments), Elements::Objects(Some(_))) => Content::Fill(Fill::Foreign),
                (Some(fill), _) => region.content_of(fill),
                (None, Elements::Numbers) => Content::Number(self.read(object, from, region.stride as u8, false)?),
                (None, Elements::Objects(_)) => {
                    let element = self.new_element(region, Fill::Uninit);
                    self.copy_range(object, from..from + region.stride, element, 0)?;
                    Content::Object(element)
                }
            };
            if matches!(content, Content::Number(value) if !value.is_number()) {
                return Ok(None);
            }
            let ends_with_zero = is_open_ended
                && matches!(
                    (fill, region.stride, region.elements),
                    (Some(Fill::Text), 1, Elements::Numbers) | (Some(Fill::Arguments), _, Elements::Objects(None))
                );
            segments.push(Segment {
                from: Value::Int(from),
                count: if ends_with_zero { Count::Any } else { count },
                content,
            });
            if ends_with_zero {
                let from = self.moved(end, -i128::from(region.stride));
                segments.push(Segment { from, count: Count::One, content: region.content_of(Fill::Byte(0)) });
            }
        }
        if segments.is_empty() {
            let content = region.content_of(Fill::Uninit);
            segments.push(Segment { from: Value::Int(region.start), count: Count::Any, content });
        }
        self.overwrite(object, region.range(), region.cover())?;
        let id = self.install(object, Array { region, segments, end, is_touched: false, is_scanned: false });
        if region.elements == Elements::Numbers {
            self.condense(id);
        }
        Ok(Some(id))
    }

    /// Adds an array whose bytes have been cleared.
    pub(super) fn install(&mut self, object: ObjectId, array: Array) -> ArrayId {
        let mut arrays = std::mem::take(&mut self.state.memory[object].arrays).into_vec();
        let index = arrays.partition_point(|other| other.region.start < array.region.start);
        arrays.insert(index, array);
        self.state.memory[object].arrays = arrays.into();
        ArrayId { object, index: index as u8 }
    }

    /// The stretches of elements that have one fill, and the single elements between them.
    fn runs(&mut self, object: ObjectId, region: Region, end: Value) -> Attempt<Option<Vec<Run>>> {
        let (mut runs, mut at) = (Vec::new(), region.start);
        while let Some(next) = at.checked_add(region.stride).filter(|&next| next <= region.range().end) {
            let contents = &self.state.memory[object].contents;
            let limit = contents.field_from(at).map_or(u64::MAX, |field| field.offset);
            let gap = contents.background.runs(at..limit).next().filter(|(gap, _)| gap.end >= next);
            let needs_no_element = matches!(gap, Some((_, Fill::Uninit | Fill::Unknown | Fill::Byte(_))));
            let is_only_run =
                runs.is_empty() && needs_no_element && gap.as_ref().is_some_and(|it| it.0.end == u64::MAX);
            let fits_pointer = next >> (self.pointer_bits() - 1) <= 1;
            if !(is_only_run || (fits_pointer && self.is_at_most(Value::Int(next), end)?)) {
                break;
            }
            if runs.len() == MAX_RUNS {
                return Ok(None);
            }
            let Some((gap, fill)) = gap else {
                runs.push((at, Count::One, None));
                at = next;
                continue;
            };
            runs.push((at, if is_only_run { Count::Any } else { Count::AtLeastOne }, Some(fill)));
            if gap.end == u64::MAX {
                break;
            }
            at = gap.end - (gap.end - at) % region.stride;
        }
        Ok(Some(runs))
    }

    /// Keeps the first and the last zeros apart, which is what a scan needs.
    fn condense(&mut self, id: ArrayId) {
        let count = self.state.memory[id].segments.len();
        if count <= MAX_EXACT_NUMBERS {
            return;
        }
        let zeros: Vec<bool> = (0..count).map(|index| self.values(id, index).as_constant() == Some(0)).collect();
        let first = zeros.iter().position(|&is_zero| is_zero).unwrap_or(count);
        let after_first = (first..count).find(|&index| !zeros[index]).unwrap_or(count);
        let after_last = zeros.iter().rposition(|&is_zero| is_zero).map_or(0, |last| last + 1);
        let last = (0..after_last).rfind(|&index| !zeros[index]).map_or(0, |before| before + 1);
        for index in (1..count).rev().filter(|index| ![first, after_first, last, after_last].contains(index)) {
            self.unite(id, index);
        }
    }
}

/// Where it starts, and its fill unless it is one element with a field.
type Run = (u64, Count, Option<Fill>);
