//! Which fields are keys, which pointers link their cells, and which variables are compared with them.
//!
//! All of it is guessed, and only ever added to, so that a mark keeps its meaning.

use rustc_hash::FxHashSet;

use super::operand::Variable;
use crate::forest::Selector;
use crate::id::{IdVec, id_type};
use crate::ir::{FunctionId, LayoutId, Pc};
use crate::prover::bridge::{Bridge, Home, measure};
use crate::prover::data::links::Links;
use crate::semantics::State;
use crate::solver::{Node, TermId, Terms};

id_type!(KeyId);

const MAX_KEYS: usize = 4;

pub struct Key {
    pub layout: LayoutId,
    pub field: Selector,
    pub is_signed: bool,
    /// The pointers along which keys are compared.
    pub links: Links,
    /// The links below which a key may occur again.
    pub repeats_below: Vec<u64>,
}

#[derive(Default)]
pub struct Keys {
    pub all: IdVec<KeyId, Key>,
    variables: FxHashSet<Variable>,
    tests: FxHashSet<(FunctionId, Pc)>,
}

impl Keys {
    pub fn count(&self) -> usize {
        self.all.len() + self.variables.len()
    }

    pub fn is_compared(&self, variable: Variable) -> bool {
        self.variables.contains(&variable)
    }

    pub fn is_tested_at(&self, branch: (FunctionId, Pc)) -> bool {
        self.tests.contains(&branch)
    }

    /// Guesses from a fork, and the places that it depends on.
    pub fn note_fork(&mut self, bridge: &Bridge, state: &State, test: TermId, places: &[(Home, Selector, TermId)]) {
        let (machine, terms) = (&bridge.machine, &bridge.machine.terms);
        if places.iter().all(|place| !matches!(place.0, Home::Object(_))) {
            return;
        }
        let (sides, mut has_key, mut variables) = (compared(terms, test), false, Vec::new());
        for &(home, field, _) in places.iter().filter(|place| sides.contains(&unextended(terms, place.2))) {
            variables.extend(measure::anchor_at(machine, state, home).map(|anchor| (anchor, field)));
            let Home::Object(object) = home else { continue };
            let object = &state.memory[object];
            let Some(layout) = object.layout.filter(|_| object.is_allocated()) else { continue };
            let record = &machine.program.layouts[layout];
            let scalar = record.scalars.iter().find(|it| (it.offset, it.bytes) == (field.offset, field.bytes));
            let Some(scalar) = scalar.filter(|it| !it.is_pointer && it.bytes <= 8 && record.has_pointers()) else {
                continue;
            };
            has_key = true;
            if self.all.len() < MAX_KEYS && self.all.iter().all(|key| (key.layout, key.field) != (layout, field)) {
                self.all.push(Key {
                    layout,
                    field,
                    is_signed: !scalar.is_unsigned,
                    links: Links::default(),
                    repeats_below: Vec::new(),
                });
            }
        }
        if has_key {
            self.variables.extend(variables);
            self.tests.extend(state.frames.last().map(|frame| (frame.function, frame.pc)));
        }
    }

    /// Says whether any is new.
    pub fn discover_links(&mut self, bridge: &Bridge, state: &State) -> bool {
        self.all.iter_mut().fold(false, |has_grown, key| key.links.discover(bridge, state, key.layout) | has_grown)
    }
}

/// The sides of the comparisons within a test that are between two unknown numbers.
fn compared(terms: &Terms, test: TermId) -> Vec<TermId> {
    let sides = |term| match terms.node(term) {
        Node::Compare(_, left, right) => Some([left, right].map(|side| unextended(terms, side))),
        _ => None,
    };
    let pairs = terms.subterms([test]).into_iter().filter_map(sides);
    pairs.filter(|pair| pair.iter().all(|&side| terms.as_constant(side).is_none())).flatten().collect()
}

fn unextended(terms: &Terms, term: TermId) -> TermId {
    if let Node::Extend { of, .. } = terms.node(term) { unextended(terms, of) } else { term }
}
