//! The inputs that a run has drawn, and the script that makes another run draw the same.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ledger::Ledger;
use crate::outcome::Input;
use crate::solver::{Constraints, TermId};

/// When an input is drawn: the clock, and how many the same instruction has drawn before.
/// A symbolic run and its replay agree on this even where one draws an input that the other can do without.
pub type Moment = (u64, u32);

/// The value of each input of a run. One that is not listed is as near to its usual value as it can be.
#[derive(Clone, Debug)]
pub enum Script {
    ByMoment(FxHashMap<Moment, u128>),
    InOrder(Vec<u128>),
    Asked(Rc<dyn Oracle>),
}

/// Makes up inputs as a run draws them.
pub trait Oracle: std::fmt::Debug {
    /// The value of `input`, which follows `index` others. The same question gets the same answer.
    fn answer(&self, input: &Input, index: usize) -> u128;
}

impl Script {
    /// The value of the input that follows those of a history.
    pub(super) fn value(&self, input: &Input, moment: Moment, history: &History) -> u128 {
        let value = match self {
            Self::ByMoment(values) => values.get(&moment),
            Self::InOrder(values) => values.get(history.concrete_inputs),
            Self::Asked(oracle) => return oracle.answer(input, history.concrete_inputs),
        };
        value.copied().unwrap_or(input.source.usual_value().into())
    }
}

#[derive(Debug)]
pub(super) enum Entry {
    Symbolic(Moment, TermId),
    /// The value of a symbol that the constraints have forgotten.
    Retired(TermId, u128),
    Concrete(Input),
    /// Whether two objects, named by their births, were found to share an address.
    Reuse {
        dead: u64,
        newer: u64,
        shared: bool,
    },
}

#[derive(Debug)]
struct Link {
    entry: Entry,
    earlier: Option<Rc<Link>>,
}

impl Drop for Link {
    /// A long list would overflow the stack if dropped by recursion.
    fn drop(&mut self) {
        let mut next = self.earlier.take();
        while let Some(mut link) = next.and_then(Rc::into_inner) {
            next = link.earlier.take();
        }
    }
}

/// A list whose beginning is shared with the runs that forked from this one.
#[derive(Clone, Debug, Default)]
pub struct History {
    latest: Option<Rc<Link>>,
    next_moment: Moment,
    concrete_inputs: usize,
    pub(super) ledger: Option<Rc<Ledger>>,
}

impl History {
    /// Notes what [`Constraints::retire`] returned.
    pub fn remember(&mut self, retired: Vec<(TermId, u128)>) {
        retired.into_iter().for_each(|(symbol, value)| self.push(Entry::Retired(symbol, value)));
    }

    /// The inputs of a symbolic run, under the model of its constraints.
    pub fn script(&self, constraints: &Constraints) -> Script {
        let (mut retired, mut script) = (FxHashMap::default(), FxHashMap::default());
        for entry in self.entries() {
            match *entry {
                Entry::Retired(symbol, value) => drop(retired.insert(symbol, value)),
                Entry::Symbolic(moment, symbol) => {
                    script.insert(moment, retired.remove(&symbol).unwrap_or_else(|| constraints.sample(symbol)));
                }
                Entry::Concrete(_) | Entry::Reuse { .. } => {}
            }
        }
        Script::ByMoment(script)
    }

    /// The inputs of a concrete run, in order.
    pub fn inputs(&self) -> Vec<Input> {
        let concrete = |entry: &Entry| if let Entry::Concrete(input) = entry { Some(*input) } else { None };
        let mut inputs: Vec<_> = self.entries().filter_map(concrete).collect();
        inputs.reverse();
        inputs
    }

    /// How many inputs a concrete run has drawn.
    pub fn input_count(&self) -> usize {
        self.concrete_inputs
    }

    pub(super) fn take_moment(&mut self, clock: u64) -> Moment {
        let moment = self.next_moment.max((clock, 0));
        self.next_moment = (clock, moment.1 + 1);
        moment
    }

    pub(super) fn push(&mut self, entry: Entry) {
        self.concrete_inputs += usize::from(matches!(entry, Entry::Concrete(_)));
        self.latest = Some(Rc::new(Link { entry, earlier: self.latest.take() }));
    }

    /// Latest first.
    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.latest.as_deref(), |link| link.earlier.as_deref()).map(|link| &link.entry)
    }
}
