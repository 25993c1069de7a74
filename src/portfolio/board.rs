//! The account of what each engine has done, and so whose turn it is.

use std::collections::BTreeMap;

use crate::outcome::{Conclusion, Engine, Obstacle, Proof, Statistics};
use crate::paths::Progress;

/// Shares of work. One of the path engine's units takes about twice as long as one of the forest engine's.
const PATHS_SHARE: u64 = 12;
/// The forest engine's, for equal time.
const EQUAL_SHARE: u64 = 2 * PATHS_SHARE;
/// The same while its first search has met nothing suspicious, which any bug would be.
const HOPEFUL_SHARE: u64 = 48 * PATHS_SHARE;
/// The same once that search has outlasted most.
const PATIENT_SHARE: u64 = 4 * EQUAL_SHARE;
/// The same while the program is a single run, which the path engine only has to finish.
const SINGLE_RUN_SHARE: u64 = PATHS_SHARE / 2;

/// Few first searches take more work than this.
const END_OF_HOPE: u64 = 10_000_000;
/// One that takes more than this may never end.
const END_OF_PATIENCE: u64 = 5 * END_OF_HOPE;
/// The forest engine does this much before it gives way to a single run, which is enough for most proofs.
const WORK_BEFORE_GIVING_WAY: u64 = 1_000_000;

const WORK_PER_REPEATED_WORK: u64 = 8;

/// In work for each unit of share.
const SHORTEST_TURN: u64 = 2000 / PATHS_SHARE;
/// In work.
const LONGEST_TURN: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Forest,
    Paths,
    /// The path engine's search for deep bugs, where that has a thread of its own.
    Scouts,
}

impl Role {
    pub fn engine(self) -> Engine {
        if self == Self::Forest { Engine::Forest } else { Engine::Paths }
    }
}

/// What came of a turn.
pub struct Turn {
    pub progress: Progress,
    pub work: u64,
    pub statistics: Statistics,
    pub has_forked: bool,
}

#[derive(Default)]
struct Account {
    work: u64,
    /// Its work, divided by the share that it had at the time.
    used: u64,
    statistics: Statistics,
    /// Why it has stopped.
    obstacle: Option<Obstacle>,
}

pub struct Board {
    accounts: BTreeMap<Role, Account>,
    /// The path engine's work when it first met a choice.
    first_fork: Option<u64>,
    pub conclusion: Option<Conclusion>,
}

impl Board {
    pub fn new(roles: &[Role]) -> Self {
        let accounts = roles.iter().map(|&role| (role, Account::default())).collect();
        Self { accounts, first_fork: None, conclusion: None }
    }

    /// Until then, the program is a single run.
    pub fn has_forked(&self) -> bool {
        self.first_fork.is_some()
    }

    /// Whether it would cost little by now to go all the way to the first fork again.
    pub fn can_afford_scouts(&self) -> bool {
        self.first_fork.is_some_and(|work| self.accounts[&Role::Paths].work / WORK_PER_REPEATED_WORK >= work)
    }

    /// Gives the scouts half of the path engine's share from now on.
    pub fn admit_scouts(&mut self) {
        self.accounts.insert(Role::Scouts, Account { used: self.used(Role::Paths), ..Account::default() });
    }

    /// Whether it has further turns. The scouts stop with the search, which has by then seen all that it can.
    pub fn is_open(&self, role: Role) -> bool {
        self.conclusion.is_none()
            && self.accounts.get(&role).is_some_and(|account| account.obstacle.is_none())
            && (role != Role::Scouts || self.is_open(Role::Paths))
    }

    /// The paths come first: they find the shortest counterexamples.
    pub fn open_roles(&self) -> impl Iterator<Item = Role> {
        [Role::Paths, Role::Scouts, Role::Forest].into_iter().filter(|&role| self.is_open(role))
    }

    /// The one that is furthest behind its share.
    pub fn next(&self) -> Option<Role> {
        self.open_roles().min_by_key(|&role| self.used(role))
    }

    pub fn used(&self, role: Role) -> u64 {
        self.accounts[&role].used
    }

    /// The work of a turn that adds one part in `parts` to what it has used.
    pub fn allowance(&self, role: Role, parts: u64) -> u64 {
        (self.used(role) / parts).max(SHORTEST_TURN).saturating_mul(self.share(role)).min(LONGEST_TURN)
    }

    pub fn record(&mut self, role: Role, turn: Turn) {
        let share = self.share(role);
        let account = self.accounts.get_mut(&role).expect("only a role on the board has turns");
        account.work += turn.work;
        account.used += 1 + turn.work / share;
        account.statistics = turn.statistics;
        self.first_fork = self.first_fork.or(turn.has_forked.then_some(account.work));
        let conclusion = match turn.progress {
            Progress::Running => return,
            Progress::GaveUp(obstacle) => return account.obstacle = Some(obstacle),
            Progress::Violated(counterexample) => Conclusion::Violated(counterexample),
            Progress::Proved if role == Role::Forest => Conclusion::Proved(Proof::Fixpoint),
            Progress::Proved => Conclusion::Proved(Proof::Exhaustion),
        };
        self.conclusion.get_or_insert(conclusion);
    }

    pub fn obstacle(&self, role: Role) -> Option<&Obstacle> {
        self.accounts[&role].obstacle.as_ref()
    }

    pub fn statistics(&self) -> Statistics {
        self.accounts.values().fold(Statistics::default(), |sum, Account { statistics: own, .. }| Statistics {
            paths_explored: sum.paths_explored + own.paths_explored,
            paths_completed: sum.paths_completed + own.paths_completed,
            longest_path_steps: sum.longest_path_steps.max(own.longest_path_steps),
            inputs_read: sum.inputs_read || own.inputs_read,
            solver_calls: sum.solver_calls + own.solver_calls,
            paths_time: sum.paths_time + own.paths_time,
            replay_time: sum.replay_time + own.replay_time,
            ..self.accounts.get(&Role::Forest).map_or(sum, |forest| forest.statistics.clone())
        })
    }

    fn share(&self, role: Role) -> u64 {
        let account = &self.accounts[&role];
        match role {
            Role::Paths | Role::Scouts if self.is_open(Role::Scouts) => PATHS_SHARE / 2,
            Role::Paths | Role::Scouts => PATHS_SHARE,
            Role::Forest if !self.has_forked() && account.work >= WORK_BEFORE_GIVING_WAY => SINGLE_RUN_SHARE,
            Role::Forest if account.statistics.refinements == 0 && account.work < END_OF_HOPE => HOPEFUL_SHARE,
            Role::Forest if account.statistics.refinements == 0 && account.work < END_OF_PATIENCE => PATIENT_SHARE,
            Role::Forest => EQUAL_SHARE,
        }
    }
}
