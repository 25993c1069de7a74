//! What the program does to a set of states, from one point to the next. The search and the check both build on this.
//!
//! It keeps nothing from one path to another.

mod arrival;
mod calls;
mod pools;
mod stale;
mod unrolling;

pub use self::arrival::{Arrival, Stop};
pub use self::calls::Call;
use self::unrolling::Loop;
use super::bridge::{Bridge, DeadPointers, Home, Path, Snapshot};
use super::data::{Abstraction, Data, Known, Settled, Stored};
use super::precision::Choice;
use super::proof::{ContextId, Point};
use crate::forest::{Heap, Setback};
use crate::outcome::{StopReason, ViolationKind};
use crate::semantics::{Action, Ending, Event, Intent, Place, State, Value, Violation};
use crate::settings::Property;
use crate::solver::TermId;

/// A path that has not forked passes this many loop heads, so a loop with a fixed trip count is simply executed.
const FREE_LAPS: u32 = 200;
/// Instructions between looks at the clock.
const FUEL: u64 = 2000;
const WORK_PER_STEP: u64 = 30;

pub struct Transfer<'a, 'p> {
    pub bridge: &'a mut Bridge<'p>,
    pub data: &'a mut Data,
}

/// A path under way.
#[derive(Clone)]
pub struct Run {
    pub path: Path,
    pub known: Known,
    pub context: Option<ContextId>,
    /// The number of frames at the last arrival.
    depth: usize,
    laps: Laps,
    /// Whether it is at a loop head, a join or a call that has not been dealt with.
    has_arrived: bool,
    is_settled: bool,
}

/// Which loop heads a run passes.
#[derive(Clone)]
enum Laps {
    /// So many, unless it forks.
    Free(u32),
    /// It is at the head of a loop that may be a short one.
    Untried,
    /// So many, while it stays in this loop.
    Within(Loop, u32),
}

impl Laps {
    const NONE: Self = Self::Free(0);

    fn allow(&self, state: &State) -> bool {
        match self {
            Self::Free(left) => *left > 0,
            Self::Untried => false,
            Self::Within(short, left) => *left > 0 && short.contains(state),
        }
    }

    fn note_fork(&mut self) {
        if let Self::Free(left) = self {
            *left = 0;
        }
    }
}

pub enum Step {
    /// What has become of the run: nothing, if it has ended safely.
    Runs(Vec<Run>),
    /// The side of a fork that it has taken has turned out to be impossible.
    Refuted,
    /// It is for [`Transfer::split`] to go on.
    Fork(Box<Run>, TermId),
    /// At a loop head, a join, a call or a return, where it may be stored or [`Transfer::pass`].
    Arrived(Box<Run>),
}

/// Why a set of states is not shown to be safe.
pub enum Failure {
    /// A violation, or an obstacle that an imprecise state may have run into.
    Suspected(Box<Run>, Result<Violation, StopReason>),
    Setback(Setback),
}

impl From<Setback> for Failure {
    fn from(setback: Setback) -> Self {
        Self::Setback(setback)
    }
}

impl Transfer<'_, '_> {
    pub fn has(&self, choice: Choice) -> bool {
        self.data.precision.has(choice)
    }

    pub fn start(&mut self) -> Run {
        let mut path = Path::explicit(self.bridge.initial.clone());
        let forgets_pointers = [Choice::StalePointers, Choice::Balance, Choice::Overlay].iter().any(|&it| self.has(it));
        path.state.extras.numbers_may_point |= forgets_pointers || self.bridge.forest.borrows();
        let laps = if self.has(Choice::Segments) { Laps::NONE } else { Laps::Free(FREE_LAPS) };
        Run { laps, ..self.run(path, None, &Stored::default()) }
    }

    /// From an invariant.
    pub fn resume(&mut self, point: &Point, heap: Heap, stored: &Stored) -> Run {
        let &(pc, function) = point.control.frames.last().expect("a stored state has a frame");
        let laps = match (self.bridge.machine.flows.of(function).is_loop_head(pc), self.has(Choice::Segments)) {
            (false, _) => Laps::NONE,
            (true, false) => Laps::Free(FREE_LAPS),
            (true, true) => Laps::Untried,
        };
        let path = self.bridge.restore(&point.control, point.context.is_some(), heap);
        Run { laps, ..self.run(path, point.context, stored) }
    }

    fn run(&mut self, mut path: Path, context: Option<ContextId>, stored: &Stored) -> Run {
        let (known, depth) = (self.data.restore(self.bridge, &mut path, stored), path.state.frames.len());
        Run { path, known, context, depth, laps: Laps::NONE, has_arrived: false, is_settled: false }
    }

    /// Takes a run to its next event, and deals with that.
    pub fn step(&mut self, mut run: Run) -> Result<Step, Failure> {
        self.bridge.own_work += WORK_PER_STEP;
        let regions = self.bridge.machine.array_regions.len();
        if let Laps::Untried = run.laps {
            run.laps = self.short_loop(&run)?.map_or(Laps::NONE, |short| Laps::Within(short, FREE_LAPS));
        }
        let (clock, state) = (run.path.state.clock, &mut run.path.state);
        let event =
            run.is_settled.then(|| if run.has_arrived { Event::Arrived } else { self.bridge.machine.run(state, FUEL) });
        // What has been stored without the new array has lost how it was filled.
        if self.bridge.machine.array_regions.len() > regions {
            return Err(Setback::Reconsidered.into());
        }
        let Some(event) = event else { return Ok(self.settle(run)?) };
        self.bridge.own_work += state.clock - clock;
        Ok(Step::Runs(match event {
            Event::Paused => vec![Run { depth: state.frames.len(), ..run }],
            Event::Arrived => {
                let case = self.has(Choice::Hashes).then(|| self.bridge.machine.case_of_index(&mut run.path.state));
                let run = Box::new(Run { has_arrived: true, ..run });
                return Ok(if let Some(Some(case)) = case { Step::Fork(run, case) } else { Step::Arrived(run) });
            }
            Event::Fork(condition) => return Ok(Step::Fork(Box::new(run), condition)),
            Event::StatementEnd => vec![self.audit(run, None)?],
            Event::Open { place, intent } => self.open(run, place, intent)?,
            Event::Violation(violation) => return self.suspect(run, Ok(violation)).map(Step::Runs),
            Event::Obstacle(reason) => return self.suspect(run, Err(reason)).map(Step::Runs),
            Event::End(ending) => self.audit(run, Some(ending)).map(|_| Vec::new())?,
        }))
    }

    /// The sides of a fork that may be possible.
    pub fn split(&mut self, mut run: Run, condition: TermId) -> Vec<Run> {
        // A test that only relations decide has no fixed trip count.
        if self.has(Choice::Relations) {
            run.laps.note_fork();
        }
        run.is_settled = false;
        let assume = |(mut run, holds): (Run, bool)| {
            let constraints = &mut run.path.state.constraints;
            let is_possible = constraints.assume(&self.bridge.machine.terms, condition, holds)
                && (!self.has(Choice::Facts) || self.bridge.is_feasible(constraints));
            is_possible.then_some(run)
        };
        alternatives([(run.clone(), true), (run, false)].into_iter().filter_map(assume).collect())
    }

    fn settle(&mut self, mut run: Run) -> Result<Step, Setback> {
        match self.data.settle(self.bridge, &mut run.path, &mut run.known) {
            Settled::Done => Ok(Step::Runs(vec![Run { is_settled: true, ..run }])),
            Settled::Impossible => Ok(Step::Refuted),
            Settled::Needs(place) => self.open(run, place, Intent::Read).map(Step::Runs),
        }
    }

    /// The runs in which a hidden place has a value that the machine can see.
    fn open(&mut self, run: Run, place: Place, intent: Intent) -> Result<Vec<Run>, Setback> {
        let Run { path, known, context, depth, laps, has_arrived, .. } = run;
        let before = known.relations.is_some().then(|| path.summary.clone());
        let opened = self.bridge.open(path, place, intent, |bridge, heap| {
            let mut known = known.clone();
            before.iter().for_each(|before| self.data.materialise(bridge, &before.heap, heap, &mut known));
            known
        })?;
        let resume =
            |(path, known)| Run { path, known, context, depth, laps: laps.clone(), has_arrived, is_settled: false };
        Ok(alternatives(opened.into_iter().map(resume).collect()))
    }

    /// Fails, unless the run does not exist. Intervals alone let through some that do not.
    fn suspect(&mut self, mut run: Run, finding: Result<Violation, StopReason>) -> Result<Vec<Run>, Failure> {
        let exists = !matches!(self.data.settle(self.bridge, &mut run.path, &mut run.known), Settled::Impossible)
            && self.bridge.is_feasible(&mut run.path.state.constraints);
        if exists { Err(Failure::Suspected(Box::new(run), finding)) } else { Ok(Vec::new()) }
    }

    /// Looks for blocks that are lost, or left at the end.
    fn audit(&mut self, mut run: Run, ending: Option<Ending>) -> Result<Run, Failure> {
        if !self.bridge.machine.tracks_blocks() {
            return Ok(run);
        }
        self.confine_pointers(&mut run);
        let is_cleanup = self.bridge.machine.rules.property == Property::MemCleanup;
        let Snapshot { heap, homes, .. } = self.bridge.capture(&mut run.path, DeadPointers::Keep);
        let action = if self.bridge.forest.may_leak(&heap) {
            Action::Lose
        // The callers of a summarised call may have blocks that it cannot see.
        } else if is_cleanup
            && ending.is_some_and(Ending::terminates)
            && (run.context.is_some() || self.bridge.forest.may_have_blocks(&heap))
        {
            Action::Abandon
        } else {
            return Ok(run);
        };
        let kind = if is_cleanup { ViolationKind::MemCleanup } else { ViolationKind::MemTrack };
        let suspects: Vec<_> = if action == Action::Lose {
            self.bridge.forest.lost_blocks(&heap).collect()
        } else {
            homes.ids().collect()
        };
        let block = suspects.into_iter().find_map(|node| match homes[node] {
            Home::Object(object) if run.path.state.memory[object].is_allocated() => Some(Value::start_of(object)),
            _ => None,
        });
        Err(Failure::Suspected(Box::new(run), Ok(Violation { kind, action, pointer: block.unwrap_or(Value::Uninit) })))
    }
}

fn alternatives(mut runs: Vec<Run>) -> Vec<Run> {
    if runs.len() > 1 {
        runs.iter_mut().for_each(|run| run.laps.note_fork());
    }
    runs
}
