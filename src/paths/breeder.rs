//! Breeding dives, for bugs that need a large structure of just the right form.
//!
//! A dive is recorded as the sides that it took at each forking instruction. For each goal, the dive that came nearest
//! is kept, and varied in the hope of coming nearer still.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::chance::Dice;
use crate::ir::{FunctionId, Pc};
use crate::semantics::{Gauges, Goal};

/// The sides taken at each forking instruction, in order. Keeping the instructions apart lets one loop grow without
/// upsetting the choices after it.
pub type Choices = BTreeMap<(FunctionId, Pc), Vec<bool>>;

struct Champion {
    distance: u64,
    choices: Rc<Choices>,
    /// What its dive cost.
    work: u64,
    /// The work spent on its offspring, less a reward for each that was better.
    spent: u64,
}

#[derive(Default)]
pub struct Breeder {
    champions: BTreeMap<Goal, Champion>,
    dice: Dice,
}

pub struct Offspring {
    pub goal: Goal,
    pub choices: Choices,
    pub parent_work: u64,
}

impl Breeder {
    /// Judges a finished dive, which was bred for `goal` if there is one.
    pub fn judge(&mut self, goal: Option<Goal>, choices: Choices, gauges: Gauges, work: u64) {
        if let Some(parent) = goal.and_then(|goal| self.champions.get_mut(&goal)) {
            parent.spent += work;
        }
        let choices = Rc::new(choices);
        for (goal, distance) in gauges {
            let known = self.champions.get(&goal);
            if known.is_some_and(|known| (known.distance, known.work) <= (distance, work)) {
                continue;
            }
            // A count can mostly be raised for ever, so only nearing a branch is rewarded.
            let is_progress = matches!(goal, Goal::Outcome(..)) && known.is_some_and(|known| distance < known.distance);
            let spent = known.map_or(0, |known| known.spent >> u32::from(is_progress));
            self.champions.insert(goal, Champion { distance, choices: choices.clone(), work, spent });
        }
    }

    /// A variant of the champion that has had the least attention.
    pub fn breed(&mut self) -> Option<Offspring> {
        let open = self.champions.iter().filter(|(_, champion)| champion.distance > 0 && !champion.choices.is_empty());
        let (&goal, parent) = open.min_by_key(|(_, champion)| champion.spent + champion.work)?;
        let mut choices = Choices::clone(&parent.choices);
        for _ in 0..=self.dice.below(2) {
            let site = self.dice.below(choices.len());
            mutate(choices.values_mut().nth(site).expect("the site is listed"), &mut self.dice);
        }
        // Sites that the change makes busier go on in their rhythm for a while.
        for sides in choices.values_mut() {
            let period = 1 + self.dice.below(2);
            if sides.len() >= period && self.dice.below(2) == 0 {
                for _ in 0..sides.len().min(1 << self.dice.below(7)) {
                    sides.push(sides[sides.len() - period]);
                }
            }
        }
        Some(Offspring { goal, choices, parent_work: parent.work })
    }
}

fn mutate(sides: &mut Vec<bool>, dice: &mut Dice) {
    if sides.is_empty() {
        return;
    }
    let start = dice.below(sides.len());
    let longest = (sides.len() - start).min(1 << dice.below(7));
    let end = start + 1 + dice.below(longest);
    let piece = sides[start..end].to_vec();
    match dice.below(6) {
        0 | 1 => _ = sides.splice(start..start, piece),
        2 => _ = sides.drain(start..end),
        3 => sides[start] ^= true,
        4 => sides[start..end].fill(piece[0]),
        _ => {
            let place = dice.below(sides.len());
            sides.splice(place..=place, piece);
        }
    }
}
