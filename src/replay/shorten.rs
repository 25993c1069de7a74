//! Shortens a run by leaving out stretches of its inputs, for as long as it ends in the same violation.

use super::Replay;
use crate::semantics::{Mode, Script, State, Violation};

/// A run with no more inputs is short enough.
const FEW_INPUTS: usize = 12;
/// The instructions that trials may run before one succeeds.
const FIRST_WORK: u64 = 200_000;
/// How many more trials a success pays for.
const REWARD: u64 = 6;
/// A loop's lap mostly draws up to this many inputs, so each such length is tried.
const LAP: usize = 6;

impl Replay<'_> {
    /// Leaves the machine with the script and the snapshots of the run that it returns.
    pub(super) fn shorten(&mut self, mut best: (Violation, State)) -> (Violation, State) {
        let mut inputs = values(&best.1);
        let (mut length, mut work_left) = (inputs.len() / 2, FIRST_WORK);
        while length > 0 && inputs.len() > FEW_INPUTS {
            let mut start = 0;
            while start + length <= inputs.len() && work_left >= best.1.clock {
                let trial = Script::InOrder([&inputs[..start], &inputs[start + length..]].concat());
                let kept = std::mem::replace(&mut self.runner.machine.options.mode, Mode::Concrete(trial));
                let snapshots = std::mem::take(&mut self.snapshots);
                work_left -= best.1.clock;
                match self
                    .first_violation(best.1.clock)
                    .filter(|run| run.1.clock < best.1.clock && self.is_same(run, &best))
                {
                    Some(run) => (work_left, inputs, best) = (work_left + REWARD * run.1.clock, values(&run.1), run),
                    None => {
                        (self.runner.machine.options.mode, self.snapshots) = (kept, snapshots);
                        start += if length > LAP { length } else { 1 };
                    }
                }
            }
            length = if length > 2 * LAP { length / 2 } else { LAP.min(length - 1) };
        }
        best
    }

    fn is_same(&self, one: &(Violation, State), other: &(Violation, State)) -> bool {
        let place =
            |state: &State| state.instruction(self.runner.machine.program).map(|instruction| instruction.location);
        one.0.kind == other.0.kind && place(&one.1) == place(&other.1)
    }
}

/// The inputs of a run, without the zeros at the end, which a script need not list.
fn values(state: &State) -> Vec<u128> {
    let mut values: Vec<u128> = state.history.inputs().iter().map(|input| input.value).collect();
    values.truncate(values.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1));
    values
}
