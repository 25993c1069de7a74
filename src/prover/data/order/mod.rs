//! Ordered data: how the keys of linked cells compare with each other and with variables.
//!
//! Each cell has ghosts, values that no statement sees, and marks that compare its key and its ghosts with the ghosts
//! of the cells that it points to. A heap stands for the states for which such values exist. No mark speaks of another
//! cell's key, so no statement can make the mark of a summarised cell false, and the automata carry marks like any leaf.

mod ghosts;
mod keys;
mod marks;
mod network;
mod numbers;
mod operand;
mod questions;
mod spine;
#[cfg(test)]
mod tests;
mod view;

use std::rc::Rc;

use self::keys::Keys;
use self::marks::Marker;
use self::operand::{Operand, Part};
use self::view::{Found, Points, View};
use super::{Abstraction, Settled};
use crate::forest::{Comparisons, OperandId, Outcomes, Setback};
use crate::interner::Interner;
use crate::ir::Program;
use crate::prover::bridge::{Bridge, Home, Path, Snapshot};
use crate::prover::precision::Choice;
use crate::semantics::{Branch, Place};

#[derive(Default)]
pub struct Order {
    pub keys: Keys,
    operands: Interner<OperandId, Operand>,
    pub bounds_subtrees: bool,
}

pub type Known = Rc<Points>;

impl Abstraction for Order {
    type Known = Known;
    type Stored = ();

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        known: &mut Known,
        snapshot: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        if self.keys.discover_links(bridge, &path.state) {
            return Err(Setback::Reconsidered);
        }
        let points = Rc::make_mut(known);
        points.numbers.catch_up(bridge, &path.state.constraints);
        let view = View { bridge, state: &mut path.state, keys: &self.keys, points };
        let mut marker = Marker { view, operands: &mut self.operands, snapshot, bounds_subtrees: self.bounds_subtrees };
        if let Err((key, link)) = marker.mark(&path.summary, path.is_in_call) {
            self.keys.all[key].repeats_below.push(link);
            return Err(Setback::Reconsidered);
        }
        bridge.own_work += std::mem::take(&mut points.numbers.network.work);
        Ok((!points.numbers.network.is_contradictory()).then_some(()))
    }

    fn restore(&mut self, _: &mut Bridge, _: &mut Path, (): &()) -> Known {
        Known::default()
    }

    fn settle(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known) -> Settled {
        let points = Rc::make_mut(known);
        let mut view = View { bridge, state: &mut path.state, keys: &self.keys, points };
        view.reveal();
        while let Some((home, mark)) = path.orders.last() {
            if let Err(place) = self.assume(&mut view, *home, mark) {
                return Settled::Needs(place);
            }
            path.orders.pop();
        }
        points.numbers.catch_up(bridge, &path.state.constraints);
        if points.numbers.network.is_contradictory() { Settled::Impossible } else { Settled::Done }
    }
}

impl Order {
    pub fn has_trees(&self) -> bool {
        self.keys.all.iter().any(|key| key.links.form_tree())
    }

    /// Whether several links lead to the same cells. Without order, a search by key seems to get them out of step.
    pub fn has_shortcuts(&self) -> bool {
        self.keys.all.iter().any(|key| key.links.meet)
    }

    /// The choices that have something to work on.
    pub fn choices(&self) -> impl Iterator<Item = Choice> {
        let has_trees = self.has_trees();
        (self.keys.count() > 0).then_some(Choice::Order).into_iter().chain(has_trees.then_some(Choice::OrderedSubtrees))
    }

    /// Adds them to the remedies for a suspected path, and first if it has compared keys shortly before its end.
    pub fn suggest(&self, remedies: &mut Vec<Choice>, path: &[Branch]) {
        const SHORTLY: usize = 3;
        let is_likely = path.iter().rev().take(SHORTLY).any(|it| self.keys.is_tested_at((it.function, it.pc)));
        let rank = if is_likely { 0 } else { remedies.len().min(2) };
        remedies.splice(rank..rank, self.choices());
    }

    pub fn describe_mark(&self, program: &Program, mark: &Comparisons) -> Vec<String> {
        let name = |id: OperandId| self.operands[id].name(program, &self.keys);
        mark.pairs().iter().map(|&(a, b, outcomes)| format!("{} {} {}", name(a), outcomes.symbol(), name(b))).collect()
    }

    /// Fails with a variable that has to be opened first.
    fn assume(&self, view: &mut View, home: Home, mark: &Comparisons) -> Result<(), Place> {
        let locate = |view: &mut View, id: OperandId| match view.locate(home, *self.operands[id]) {
            Found::Hidden(place) => Err(place),
            found => Ok(found.known()),
        };
        for &(a, b, outcomes) in mark.pairs() {
            if let Some((a, b)) = locate(view, a)?.zip(locate(view, b)?) {
                view.constrain(a, b, outcomes);
            }
        }
        for &id in mark.absent() {
            if let Operand::Cell(_, key, Part::Linked(..)) = *self.operands[id]
                && let Some((point, [least, _])) = locate(view, id)?.zip(view.limits(key))
            {
                view.constrain(point, least, Outcomes::NONE);
            }
        }
        Ok(())
    }
}
