//! What one path knows of its symbols.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::bounds::Bounds;
use super::model::Model;
use super::ranges::Ranges;
use super::terms::{Node, TermId, Terms};
use super::{transfer, word};
use crate::ir::BinaryOp;

/// Up to this many facts are looked at again whenever something is learnt.
const MAX_REVISITED_FACTS: usize = 8;

/// The claim that a term's value lies in a set.
pub type Claim = (TermId, Ranges);

/// Claims sorted by term, shared until they change.
#[derive(Clone, Debug, Default)]
pub(super) struct Claims(Rc<Vec<Claim>>);

impl Claims {
    pub fn get(&self, term: TermId) -> Option<&Ranges> {
        self.0.binary_search_by_key(&term, |claim| claim.0).ok().map(|index| &self.0[index].1)
    }

    pub fn all(&self) -> &[Claim] {
        &self.0
    }

    fn set(&mut self, term: TermId, set: Ranges) {
        match self.0.binary_search_by_key(&term, |claim| claim.0) {
            Ok(index) if self.0[index].1 == set => {}
            Ok(index) => Rc::make_mut(&mut self.0)[index].1 = set,
            Err(_) if set.is_full() => {}
            Err(index) => Rc::make_mut(&mut self.0).insert(index, (term, set)),
        }
    }

    fn retain(&mut self, keep: impl Fn(TermId) -> bool) {
        if !self.0.iter().all(|claim| keep(claim.0)) {
            self.0 = Rc::new(self.0.iter().filter(|claim| keep(claim.0)).cloned().collect());
        }
    }
}

/// The range of each symbol, and the facts that ranges cannot express. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub(super) ranges: Claims,
    pub(super) facts: Claims,
    /// Satisfied everything when the solver last looked.
    pub(super) model: Model,
    next_symbol: u32,
}

impl Constraints {
    /// A new symbol with the given values, of which there must be some.
    pub fn fresh(&mut self, terms: &mut Terms, values: Ranges) -> TermId {
        let symbol = terms.intern(Node::Symbol(self.next_symbol), values.bits());
        self.next_symbol += 1;
        self.ranges.set(symbol, values);
        symbol
    }

    /// Holds every value that the term can have. It is empty only if the constraints contradict each other.
    pub fn range_of(&self, terms: &Terms, term: TermId) -> Ranges {
        self.bounds(terms).range(term)
    }

    /// The value of a term that scales or shifts a symbol with one value left. Cheaper than [`Self::range_of`].
    pub fn pinned(&self, terms: &Terms, term: TermId) -> Option<u128> {
        self.ranges.get(terms.core(term))?.as_constant()?;
        self.range_of(terms, term).as_constant()
    }

    /// Whether a condition holds, if intervals can tell. They can for any that has been assumed.
    pub fn decide(&self, terms: &Terms, condition: TermId) -> Option<bool> {
        if let Some(constant) = terms.as_constant(condition).or_else(|| self.facts.get(condition)?.as_constant()) {
            return Some(constant == 1);
        }
        let bounds = self.bounds(terms);
        let (part, holding) = bounds.reduce(condition, Ranges::constant(1, 1));
        if holding.is_empty() {
            Some(false)
        } else {
            let is_implied = bounds.range(part).is_subset(&holding);
            (is_implied || !terms.is_symbol(part) && bounds.reduce(condition, Ranges::constant(1, 0)).1.is_empty())
                .then_some(true)
        }
    }

    /// Whether a condition only divides the values of one symbol, so that either side is possible.
    pub fn is_free_choice(&self, terms: &Terms, condition: TermId) -> bool {
        self.facts.all().is_empty()
            && [0, 1].into_iter().all(|side| {
                let (part, values) = self.bounds(terms).reduce(condition, Ranges::constant(1, side));
                terms.is_symbol(part) && !values.is_empty()
            })
    }

    /// Adds that a condition holds or fails. Returns false on finding that it cannot; true promises nothing.
    #[must_use]
    pub fn assume(&mut self, terms: &Terms, condition: TermId, holds: bool) -> bool {
        let wanted = Ranges::constant(1, holds.into());
        if !self.restrict(terms, condition, wanted.clone()) {
            return false;
        }
        // Intervals may fail to show what has just been learnt, and an engine must never be asked the same question twice.
        if self.decide(terms, condition).is_none() {
            self.facts.set(condition, wanted);
        }
        true
    }

    /// Adds that a term lies in a set. Returns false on finding that it cannot; true promises nothing.
    #[must_use]
    pub fn restrict(&mut self, terms: &Terms, term: TermId, allowed: Ranges) -> bool {
        let Some(fact) = self.record(terms, term, allowed) else { return false };
        if self.facts.all().len() > MAX_REVISITED_FACTS {
            return self.propagate(terms, &fact);
        }
        self.facts.clone().all().iter().all(|fact| self.propagate(terms, fact))
    }

    /// Gives all but the newest symbol of a term one value each, with room on both sides, so that intervals can decide
    /// what would need the solver. That loses solutions. Symbols that are in facts are left alone.
    pub fn pin_older_symbols(&mut self, terms: &Terms, term: TermId) {
        const ROOM: i128 = 1 << 16;
        let mut symbols = terms.symbols(term);
        symbols.retain(|symbol| self.ranges.get(*symbol).and_then(Ranges::as_constant).is_none());
        symbols.sort_unstable_by_key(|&symbol| if let Node::Symbol(number) = terms.node(symbol) { number } else { 0 });
        symbols.pop();
        symbols.retain(|symbol| self.facts.all().iter().all(|fact| !terms.symbols(fact.0).contains(symbol)));
        for symbol in symbols {
            let values = self.range_of(terms, symbol);
            let Some((low, high)) = values.signed_bounds().filter(|_| values.bits() <= 64) else { continue };
            let room = ROOM.min((high - low) / 2);
            let wanted = 0.clamp(low + room, high - room) as u128 & word::mask(values.bits());
            values.nearest(wanted).inspect(|&value| self.ranges.set(symbol, Ranges::constant(values.bits(), value)));
        }
    }

    /// The claims on terms other than symbols.
    pub fn facts(&self) -> &[Claim] {
        self.facts.all()
    }

    /// Whether any symbol has been made.
    pub fn has_symbols(&self) -> bool {
        self.next_symbol > 0
    }

    /// The number of claims.
    pub fn size(&self) -> usize {
        self.ranges.all().len() + self.facts.all().len()
    }

    /// Makes the model start from this value of a symbol.
    pub fn prefer(&mut self, symbol: TermId, value: u128) {
        self.model.set(symbol, value);
    }

    /// The symbol's value in the model that [`super::Solver::check`] last confirmed.
    pub fn sample(&self, symbol: TermId) -> u128 {
        self.model.value(&self.ranges, symbol)
    }

    /// Forgets what cannot bear on the symbols in use any more, which is exact if the constraints are satisfiable.
    /// Returns the forgotten symbols whose sample is not zero, with that sample.
    pub fn retire(&mut self, terms: &Terms, in_use: impl Fn(TermId) -> bool) -> Vec<(TermId, u128)> {
        let mut entangled = FxHashSet::default();
        if !self.facts.all().is_empty() {
            let is_implied = |(term, set): &Claim| self.bounds(terms).range_from_parts(*term).is_subset(set);
            let open = self.facts.all().iter().filter(|fact| !is_implied(fact));
            let (facts, symbols) = super::model::connected(terms, open, &in_use);
            let facts: FxHashSet<_> = facts.iter().map(|fact| fact.0).collect();
            self.facts.retain(|term| facts.contains(&term));
            entangled = symbols;
        }
        let keep = |symbol| in_use(symbol) || entangled.contains(&symbol);
        let mentioned = self.ranges.all().iter().map(|claim| claim.0).chain(self.model.symbols());
        let samples = mentioned.filter(|&symbol| !keep(symbol)).map(|symbol| (symbol, self.sample(symbol)));
        let retired = samples.filter(|&(_, sample)| sample != 0).collect();
        self.ranges.retain(keep);
        self.model.retain(keep);
        retired
    }

    fn bounds<'a>(&'a self, terms: &'a Terms) -> Bounds<'a, impl Fn(TermId) -> Option<Ranges>> {
        let known = |term| if terms.is_symbol(term) { &self.ranges } else { &self.facts }.get(term).cloned();
        Bounds::new(terms, known)
    }

    /// Stores a claim in its reduced form, unless it cannot hold.
    fn record(&mut self, terms: &Terms, term: TermId, allowed: Ranges) -> Option<Claim> {
        let (part, allowed) = self.bounds(terms).reduce(term, allowed);
        if allowed.is_empty() {
            return None;
        }
        match terms.node(part) {
            Node::Constant(_) => {}
            Node::Symbol(_) => self.ranges.set(part, allowed.clone()),
            _ => self.facts.set(part, allowed.clone()),
        }
        Some((part, allowed))
    }

    /// Narrows the operands of a fact by what it implies. Returns false on a contradiction.
    fn propagate(&mut self, terms: &Terms, (term, allowed): &Claim) -> bool {
        match (terms.node(*term), allowed.as_constant()) {
            (Node::Compare(relation, left, right), Some(holds)) => {
                let (relation, left, right) = if holds == 1 {
                    (relation, left, right)
                } else {
                    (transfer::converse_of_negation(relation), right, left)
                };
                [(left, right, true), (right, left, false)].into_iter().all(|(side, other, on_left)| {
                    self.narrow(terms, side, transfer::related(relation, &self.range_of(terms, other), on_left))
                })
            }
            (Node::Binary(BinaryOp::And, left, right), Some(1))
            | (Node::Binary(BinaryOp::Or, left, right), Some(0))
                if allowed.bits() == 1 =>
            {
                [left, right].into_iter().all(|side| self.record(terms, side, allowed.clone()).is_some())
            }
            (Node::Binary(BinaryOp::And, flags, mask), Some(0)) if terms.as_constant(mask).is_some() => {
                let mask = terms.as_constant(mask).unwrap_or(0);
                self.narrow(terms, flags, transfer::without_bits(&self.range_of(terms, flags), mask))
                    && !self.range_of(terms, *term).is_empty()
            }
            _ => !self.range_of(terms, *term).is_empty(),
        }
    }

    /// Notes what follows for a symbol from a term's being among some values. Returns false on a contradiction.
    fn narrow(&mut self, terms: &Terms, term: TermId, implied: Ranges) -> bool {
        let (part, implied) = self.bounds(terms).reduce(term, implied);
        let is_possible = !implied.is_empty();
        if is_possible && terms.is_symbol(part) {
            self.ranges.set(part, implied);
        }
        is_possible
    }
}
