//! The last calls, returns and branches of a run, for those who want to follow it.

use super::{Replay, is_users};
use crate::ir::{Op, Program};
use crate::outcome::{RunStep, StepKind};
use crate::semantics::{Frame, State};

const MAX_STEPS: usize = 200;

/// Steps are looked for among this many instructions.
const MAX_INSTRUCTIONS: u64 = 10_000;

impl Replay<'_> {
    /// The steps before a moment, and whether earlier ones are left out.
    pub(super) fn steps_before(&mut self, moment: u64) -> Option<(Vec<RunStep>, bool)> {
        let (program, first) = (self.runner.machine.program, moment.saturating_sub(MAX_INSTRUCTIONS));
        let (mut state, mut steps) = (self.state_at(first)?, Vec::new());
        while state.clock < moment {
            let (before, depth) = (state.frames.last().map(|frame| (frame.function, frame.pc)), state.frames.len());
            let next = state.clock + 1;
            self.run_until(&mut state, next)?;
            let Some((function, pc)) = before else { continue };
            let body = program.body(function);
            let (instruction, now) = (&body.code[pc], state.frames.last().map(|frame| &**frame));
            let step = |location, kind| RunStep { location, depth, kind };
            steps.extend(match instruction.op {
                _ if !is_users(program, instruction) => None,
                Op::Call { .. } => entered(program, &state, depth)
                    .map(|frame| step(instruction.location, StepKind::Call(frame.function))),
                Op::Return { .. } => Some(step(instruction.location, StepKind::Return)),
                Op::Branch { then, .. } => {
                    let side = usize::from(now.is_some_and(|frame| frame.pc != then));
                    match body.decisions.binary_search_by_key(&pc, |entry| entry.0).map(|index| body.decisions[index].1)
                    {
                        Ok(decision) => {
                            decision.truths[side].map(|truth| step(decision.keyword, StepKind::Branch(Some(truth))))
                        }
                        Err(_) => Some(step(instruction.location, StepKind::Branch(None))),
                    }
                }
                _ => None,
            });
        }
        let surplus = steps.len().saturating_sub(MAX_STEPS);
        Some((steps.split_off(surplus), surplus > 0 || first > self.snapshots[0].clock))
    }
}

/// The frame of a function of the user's that a call at `depth` has just started.
fn entered<'s>(program: &Program, state: &'s State, depth: usize) -> Option<&'s Frame> {
    state.frames.get(depth).map(|frame| &**frame).filter(|frame| is_users(program, frame.instruction(program)))
}
