//! Turns taken side by side. An engine that gets ahead of its share waits, so threads add little to the CPU time, and
//! a time limit leaves each engine as much work as it would have had with one job.
//!
//! States cannot cross threads. The engine that has taken longest stays on the calling one, and the others start afresh
//! on their own.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Builder};
use std::time::{Duration, Instant};

use super::Plan;
use super::board::{Board, Role};
use super::seat::{Legacy, Seat};
use crate::alarm::Alarm;
use crate::ir::Program;
use crate::outcome::Statistics;

/// The engines recurse less deeply than the front end does.
const STACK_BYTES: usize = 64 << 20;

/// An engine may be ahead of another by one part in so many, since the time that work takes varies in bursts. A turn is
/// half of that.
const LEAD: u64 = 4;

/// In work, which is some milliseconds.
const LONGEST_TURN: u64 = 1 << 16;

/// A turn that lasts longer is inside one long step, whose work is not on the board yet. No one waits for it.
const LONG_TURN: Duration = Duration::from_millis(100);

struct Table<'a> {
    shared: Mutex<Shared<'a>>,
    changed: Condvar,
    jobs: usize,
}

struct Shared<'a> {
    board: &'a mut Board,
    /// When each turn that is under way began.
    working: BTreeMap<Role, Instant>,
}

/// Goes on until the board has no open role or the alarm rings, unless no thread can be started.
/// Removes the seats whose roles have moved to a thread, and returns what those leave.
pub fn run<'p>(
    program: &'p Program,
    plan: &'p Plan,
    jobs: usize,
    alarm: &Alarm,
    board: &mut Board,
    seats: &mut Vec<Seat<'p>>,
    progress: &mut dyn FnMut(&Statistics),
) -> Vec<Legacy> {
    let mut open: Vec<_> = seats.iter().filter(|seat| board.is_open(seat.role)).collect();
    open.sort_by_key(|seat| Reverse(seat.time));
    let (resident, emigrant) = (open[0].role, open.get(1).map(|seat| seat.role));
    let shared = Mutex::new(Shared { board, working: BTreeMap::new() });
    let table = &Table { shared, changed: Condvar::new(), jobs };
    thread::scope(|scope| {
        let start = |role| {
            let alarm = alarm.clone();
            let work = move || {
                if role == Role::Scouts && !table.admit_scouts(&alarm) {
                    return None;
                }
                let mut seat = Seat::new(role, program, plan, &alarm);
                table.play(&mut seat, &alarm, &mut |_| {});
                Some(seat.leave(plan))
            };
            Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
        };
        let mut threads = Vec::new();
        if let Some(role) = emigrant {
            let Some(thread) = start(role) else { return Vec::new() };
            threads.push(thread);
            seats.retain(|seat| seat.role == resident);
        }
        threads.extend(start(Role::Scouts));
        let seat = seats.iter_mut().find(|seat| seat.role == resident).expect("an open role has a seat");
        table.play(seat, alarm, progress);
        while let Some(shared) = table.wait(alarm, |_| true) {
            progress(&shared.board.statistics());
            drop(table.changed.wait_timeout(shared, LONG_TURN));
        }
        threads
            .into_iter()
            .filter_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

impl<'a> Table<'a> {
    /// Takes a seat's turns.
    fn play(&self, seat: &mut Seat, alarm: &Alarm, progress: &mut dyn FnMut(&Statistics)) {
        let role = seat.role;
        let is_ready = |shared: &Shared| !shared.board.is_open(role) || self.may_start(shared, role);
        while let Some(mut shared) = self.wait(alarm, is_ready).filter(|shared| shared.board.is_open(role)) {
            if shared.board.is_open(Role::Scouts) {
                seat.divide();
            }
            shared.working.insert(role, Instant::now());
            let work = shared.board.allowance(role, 2 * LEAD).min(LONGEST_TURN);
            drop(shared);
            let turn = seat.take_turn(work);
            let mut shared = self.lock();
            shared.working.remove(&role);
            shared.board.record(role, turn);
            if shared.board.next().is_none() {
                alarm.ring();
            }
            progress(&shared.board.statistics());
            self.changed.notify_all();
        }
    }

    /// Returns false if the analysis ends before they would pay. Without a core of their own they stay with the sweep,
    /// which knows better how much of its work they should get.
    fn admit_scouts(&self, alarm: &Alarm) -> bool {
        self.wait(alarm, |shared| shared.board.open_roles().count() < self.jobs && shared.board.can_afford_scouts())
            .map(|mut shared| shared.board.admit_scouts())
            .is_some()
    }

    fn may_start(&self, Shared { board, working }: &Shared, role: Role) -> bool {
        let used = board.used(role);
        let behind = || board.open_roles().filter(|&other| board.used(other) < used);
        let is_busy_for_long = |other| working.get(&other).is_some_and(|start| start.elapsed() > LONG_TURN);
        working.len() + behind().filter(|other| !working.contains_key(other)).count() < self.jobs
            && behind().all(|other| used - board.used(other) <= used / LEAD || is_busy_for_long(other))
    }

    /// `None` once the alarm has rung.
    fn wait(&self, alarm: &Alarm, is_ready: impl Fn(&Shared) -> bool) -> Option<MutexGuard<'_, Shared<'a>>> {
        let mut shared = self.lock();
        while !alarm.has_rung() {
            if is_ready(&shared) {
                return Some(shared);
            }
            shared = self.changed.wait_timeout(shared, LONG_TURN).unwrap_or_else(PoisonError::into_inner).0;
        }
        None
    }

    fn lock(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
