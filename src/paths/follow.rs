//! Tries a path that the forest engine suspects.

use std::collections::VecDeque;

use super::explorer::{Explorer, Path, Stop};
use crate::alarm::Alarm;
use crate::ir::{FunctionId, Pc, Program};
use crate::outcome::Counterexample;
use crate::semantics::{Branch, Mode, Options};
use crate::settings::Rules;

/// How many more forks than branches are tried. The values of an unknown size may never run out.
const SPARE_FORKS: usize = 128;
const WORK_PER_BRANCH: u64 = 2000;
const SPARE_WORK: u64 = 500_000;

pub struct Followed {
    /// A violation that was met on the way, or right after the last branch.
    pub confirmed: Option<Box<Counterexample>>,
    /// The furthest branch that runs have reached, if none has taken it the way that it was to go.
    pub impossible: Option<(FunctionId, Pc)>,
    pub work: u64,
}

/// Runs exactly along the given outcomes of `Branch` instructions, trying both sides of every other fork.
pub fn follow(program: &Program, rules: &Rules, branches: &[Branch], draw: bool, alarm: &Alarm) -> Followed {
    let mut explorer =
        Explorer::new(program, rules, Options { record_branches: true, ..Options::new(Mode::Exact) }, draw)
            .with_alarm(alarm);
    let mut waiting = VecDeque::from([(explorer.start(), branches)]);
    let mut reached = 0;
    let mut forks_left = 4 * branches.len() + SPARE_FORKS;
    let most_work = WORK_PER_BRANCH * branches.len() as u64 + SPARE_WORK;
    while let Some((mut path, ahead)) = waiting.pop_front().filter(|_| explorer.work() < most_work && !alarm.has_rung())
    {
        let mut stop = explorer.proceed(&mut path);
        let taken = std::mem::take(&mut path.state.branches);
        let agreed = taken.iter().zip(ahead).take_while(|(taken, wanted)| taken == wanted).count();
        reached = reached.max(branches.len() - ahead.len() + agreed);
        let ahead = ahead.strip_prefix(&taken[..]);
        if ahead.is_none_or(<[Branch]>::is_empty) && matches!(stop, Stop::Paused | Stop::Fork(_)) {
            stop = explorer.look_for_leak(&mut path).unwrap_or(stop);
        }
        match (stop, ahead) {
            (Stop::Violated(counterexample), _) => {
                return Followed { confirmed: Some(counterexample), impossible: None, work: explorer.work() };
            }
            (Stop::Paused, Some(ahead)) => waiting.push_back((path, ahead)),
            (Stop::Fork(condition), Some(ahead)) if forks_left > 0 => {
                forks_left -= 1;
                let sides = explorer.split(path, condition).filter(|side| may_agree(&mut explorer, side, ahead));
                waiting.extend(sides.map(|side| (side, ahead)));
            }
            _ => {}
        }
    }
    let impossible = branches.get(reached).map(|branch| (branch.function, branch.pc));
    Followed { confirmed: None, impossible, work: explorer.work() }
}

/// Looks one instruction ahead, which spares the solver the side of a branch that is not wanted.
fn may_agree(explorer: &mut Explorer, path: &Path, ahead: &[Branch]) -> bool {
    let mut state = path.state.clone();
    explorer.machine.run(&mut state, 1);
    state.branches.first().zip(ahead.first()).is_none_or(|(taken, wanted)| taken == wanted)
}
