//! Short loops over known data, such as the search of a table, which are run lap by lap.
//!
//! Widening would make the table an array and mix its entries. But each lap through a long array would leave a segment
//! behind, so a dry run without relations first shows that the loop ends soon. Its result decides only the precision.

use std::ops::RangeInclusive;

use super::{FREE_LAPS, FUEL, Run, Transfer, WORK_PER_STEP};
use crate::forest::Setback;
use crate::ir::{Op, Pc, Register};
use crate::prover::data::Known;
use crate::semantics::{Event, State, Value};

/// A loop with more is no search, but has choices that multiply.
const MAX_FORKS: u32 = 40;

#[derive(Clone)]
pub struct Loop {
    /// The number of frames while its function is the innermost.
    depth: usize,
    code: RangeInclusive<Pc>,
}

impl Loop {
    pub fn contains(&self, state: &State) -> bool {
        state.frames.get(self.depth - 1).is_some_and(|frame| self.code.contains(&frame.pc))
    }
}

impl Transfer<'_, '_> {
    /// The loop at whose head a run is, if all its paths soon leave it.
    pub(super) fn short_loop(&mut self, run: &Run) -> Result<Option<Loop>, Setback> {
        let (machine, frames) = (&self.bridge.machine, &run.path.state.frames);
        let frame = frames.last().expect("a run has a frame");
        let (flow, code) = (machine.flows.of(frame.function), &machine.program.body(frame.function).code);
        let found = Loop { depth: frames.len(), code: frame.pc..=flow.end_of_loop(frame.pc) };
        let is_cursor = |&register: &Register| {
            flow.needed(frame.pc, false).contains(register)
                && matches!(frame.registers[register], Value::Int(_) | Value::Pointer { .. })
        };
        let written = (found.code.start().0..=found.code.end().0).filter_map(|pc| code[Pc(pc)].op.result());
        let cursors: Vec<Register> = written.filter(is_cursor).collect();
        if cursors.is_empty() {
            return Ok(None);
        }
        // The dry run takes paths that the relations rule out.
        let seen = (machine.ignored_faults.clone(), machine.observations.clone());
        let ends = self.ends_soon(Run { known: Known::default(), ..run.clone() }, &found, &cursors);
        (self.bridge.machine.ignored_faults, self.bridge.machine.observations) = seen;
        Ok(ends?.then_some(found))
    }

    fn ends_soon(&mut self, first: Run, within: &Loop, cursors: &[Register]) -> Result<bool, Setback> {
        let (mut runs, mut laps, mut forks) = (vec![first], 0, 0);
        while let Some(mut run) = runs.pop() {
            let (machine, state) = (&mut self.bridge.machine, &mut run.path.state);
            let (clock, event) = (state.clock, machine.run(state, FUEL));
            self.bridge.own_work += state.clock - clock + WORK_PER_STEP;
            let Some(frame) = state.frames.last().filter(|_| within.contains(state)) else { continue };
            match event {
                Event::Arrived | Event::Paused | Event::StatementEnd => {
                    laps += u32::from(machine.flows.of(frame.function).is_loop_head(frame.pc));
                    runs.push(run);
                }
                Event::Fork(condition) => {
                    // A cursor that is compared with an unknown number may go anywhere.
                    let op = &frame.instruction(machine.program).op;
                    let is_own = state.frames.len() == within.depth;
                    if !matches!(op, Op::Branch { .. })
                        || (is_own && op.sources().iter().any(|it| cursors.contains(it)))
                    {
                        return Ok(false);
                    }
                    forks += 1;
                    for (mut side, holds) in [(run.clone(), true), (run, false)] {
                        if side.path.state.constraints.assume(&machine.terms, condition, holds) {
                            runs.push(side);
                        }
                    }
                }
                Event::Open { place, intent } => {
                    let opened = self.open(run, place, intent)?;
                    forks += u32::from(opened.len() > 1);
                    runs.extend(opened);
                }
                Event::End(_) => {}
                Event::Violation(_) | Event::Obstacle(_) => return Ok(false),
            }
            if laps >= FREE_LAPS || forks > MAX_FORKS {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
