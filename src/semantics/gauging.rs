//! Fills in the gauges, while an engine leaves them in the machine.

use super::gauge::Goal;
use super::step::Step;
use super::value::Value;
use crate::ir::Test;
use crate::solver::word;

/// A larger sum is taken to be data, not a count.
const MAX_COUNT: u64 = 1 << 12;

impl Step<'_, '_> {
    pub fn gauge_branch(&mut self, test: Test, holds: bool) {
        let (function, pc) = (self.frame().function, self.frame().pc);
        self.note(Goal::Outcome(function, pc, holds), 0);
        if let (Value::Int(left), Value::Int(right)) =
            (self.glance(test.left, test.bits), self.glance(test.right, test.bits))
        {
            let difference = word::to_signed(u128::from(left.wrapping_sub(right)) & word::mask(test.bits), test.bits);
            self.note(Goal::Outcome(function, pc, !holds), (difference.unsigned_abs() as u64).saturating_add(1));
        }
    }

    pub fn gauge_sum(&mut self, sum: Value) {
        if let Value::Int(count @ ..=MAX_COUNT) = sum {
            self.note(Goal::Count(self.frame().function, self.frame().pc), MAX_COUNT - count);
        }
    }

    fn note(&mut self, goal: Goal, distance: u64) {
        if let Some(gauges) = &mut self.machine.gauges {
            gauges.entry(goal).and_modify(|least| *least = distance.min(*least)).or_insert(distance);
        }
    }
}
