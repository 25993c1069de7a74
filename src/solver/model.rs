//! Assignments of values to symbols, and their repair by local search.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Bounds;
use super::constraints::{Claim, Claims};
use super::ranges::Ranges;
use super::terms::{Node, TermId, Terms};
use super::word::mask;
use crate::alarm::Alarm;

/// Preferred values, sorted by symbol. A symbol without one prefers zero.
#[derive(Clone, Debug, Default)]
pub struct Model(Rc<Vec<(TermId, u128)>>);

impl Model {
    /// The value in the symbol's range that is nearest to the preferred one.
    pub fn value(&self, ranges: &Claims, symbol: TermId) -> u128 {
        let preferred = self.0.binary_search_by_key(&symbol, |entry| entry.0).map_or(0, |index| self.0[index].1);
        ranges.get(symbol).and_then(|range| range.nearest(preferred)).unwrap_or(preferred)
    }

    pub fn set(&mut self, symbol: TermId, value: u128) {
        let values = Rc::make_mut(&mut self.0);
        match values.binary_search_by_key(&symbol, |entry| entry.0) {
            Ok(index) => values[index].1 = value,
            Err(index) => values.insert(index, (symbol, value)),
        }
    }

    pub fn symbols(&self) -> impl Iterator<Item = TermId> {
        self.0.iter().map(|entry| entry.0)
    }

    pub fn retain(&mut self, keep: impl Fn(TermId) -> bool) {
        if !self.symbols().all(&keep) {
            Rc::make_mut(&mut self.0).retain(|entry| keep(entry.0));
        }
    }

    pub fn evaluate(&self, terms: &Terms, ranges: &Claims, term: TermId) -> u128 {
        let is_leaf = |part| matches!(terms.node(part), Node::Constant(_) | Node::Symbol(_));
        let leaf = |part| terms.as_constant(part).unwrap_or_else(|| self.value(ranges, part));
        if terms.node(term).operands().into_iter().all(is_leaf) {
            return terms.compute(term, leaf);
        }
        let parts = terms.subterms([term]);
        let mut values = Vec::with_capacity(parts.len());
        for &part in &parts {
            let operand = |operand| values[parts.partition_point(|&earlier| earlier < operand)];
            let value = if is_leaf(part) { leaf(part) } else { terms.compute(part, operand) };
            values.push(value);
        }
        values[parts.len() - 1]
    }

    pub fn satisfies(&self, terms: &Terms, ranges: &Claims, (term, allowed): &Claim) -> bool {
        allowed.contains(self.evaluate(terms, ranges, *term))
    }

    /// Tries to satisfy all `facts` by moving one symbol at a time, the one that has rested longest. A move that
    /// breaks another fact pushes that fact's other symbols along, which is enough for chains of comparisons.
    pub fn repair(&mut self, terms: &Terms, ranges: &Claims, facts: &[&Claim], alarm: &Alarm) -> bool {
        let mut last_moved = FxHashMap::default();
        for round in 1..=2 * facts.len() + 4 {
            let Some(broken) = facts.iter().find(|fact| !self.satisfies(terms, ranges, fact)) else { return true };
            let mut symbols = terms.symbols(broken.0);
            symbols.reverse();
            symbols.sort_by_key(|symbol| last_moved.get(symbol).copied().unwrap_or(0));
            let mut tried = symbols.iter().take(4);
            let Some(&moved) = tried.find(|&&symbol| self.mend(terms, ranges, broken, symbol, alarm)) else {
                return false;
            };
            last_moved.insert(moved, round);
        }
        false
    }

    /// Satisfies one fact by changing only `symbol`, if that is easy.
    fn mend(&mut self, terms: &Terms, ranges: &Claims, fact: &Claim, symbol: TermId, alarm: &Alarm) -> bool {
        let bits = terms.bits(symbol);
        let known = |part| match terms.is_symbol(part) {
            true if part != symbol => Some(Ranges::constant(terms.bits(part), self.value(ranges, part))),
            _ => ranges.get(part).cloned(),
        };
        let (part, wanted) = Bounds::new(terms, known).reduce(fact.0, fact.1.clone());
        let before = self.value(ranges, symbol);
        let Some(guess) = wanted.nearest(if part == symbol { before } else { 0 }) else { return false };
        // A mask or a remainder often passes the wanted value through, or comes round to it within a few steps.
        let neighbours = (1..=8).map(|step| before.wrapping_add(step));
        for candidate in std::iter::once(guess).chain(neighbours).take_while(|_| !alarm.has_rung()) {
            self.set(symbol, candidate & mask(bits));
            if self.satisfies(terms, ranges, fact) {
                return true;
            }
        }
        self.set(symbol, before);
        false
    }
}

/// The facts that a chain of shared symbols links to a seed symbol, in their order, and all their symbols.
pub fn connected<'f>(
    terms: &Terms,
    facts: impl Iterator<Item = &'f Claim>,
    is_seed: impl Fn(TermId) -> bool,
) -> (Vec<&'f Claim>, FxHashSet<TermId>) {
    let mut waiting: Vec<_> = facts.map(|fact| (fact, terms.symbols(fact.0))).collect();
    let (mut linked, mut reached) = (Vec::new(), FxHashSet::default());
    loop {
        let before = linked.len();
        waiting.retain(|(fact, symbols)| {
            let is_linked = symbols.iter().any(|symbol| reached.contains(symbol) || is_seed(*symbol));
            if is_linked {
                linked.push(*fact);
                reached.extend(symbols.iter().copied());
            }
            !is_linked
        });
        if linked.len() == before {
            linked.sort_unstable_by_key(|fact| fact.0);
            return (linked, reached);
        }
        // Sweeping to and fro follows a chain in either direction at once.
        waiting.reverse();
    }
}
