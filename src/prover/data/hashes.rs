//! The buckets that keys belong to. Where a path has split a function of one stored integer into its values, as
//! `table[key % 8]` does, the integer's node is marked with the value. The mark is assumed when it is explicit again.

use super::{Abstraction, Settled};
use crate::forest::{Aspect, Edge, Leaf, Selector, Setback, Space};
use crate::id::id_type;
use crate::interner::Interner;
use crate::prover::bridge::measure::{self, Measure, Reading};
use crate::prover::bridge::{Bridge, Path, Snapshot, place, value_at};
use crate::semantics::Value;
use crate::solver::{Constraints, Ranges, TermId, Terms};

/// A loop that keeps changing a key would make ever more functions.
const MAX_HASHES: u32 = 64;

id_type!(HashId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Hash {
    key: Selector,
    /// A term over `placeholder`, which stands for the key.
    function: TermId,
    placeholder: TermId,
}

#[derive(Default)]
pub struct Hashes {
    all: Interner<HashId, Hash>,
}

impl Abstraction for Hashes {
    type Known = ();
    type Stored = ();

    fn capture(
        &mut self,
        Bridge { machine, forest, .. }: &mut Bridge,
        Path { state, .. }: &mut Path,
        (): &mut (),
        Snapshot { heap, homes, .. }: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        let is_number = |values: &Ranges| values.bits() > 1;
        let facts = state.constraints.facts().iter().filter(|(_, values)| is_number(values));
        let split: Vec<(TermId, u8)> =
            facts.filter_map(|(term, values)| Some((*term, values.as_constant()?.try_into().ok()?))).collect();
        let holds = forest.leaf(Leaf::Fact { holds: true });
        for (node, &home) in heap.nodes.iter_mut().zip(homes.iter()) {
            let keys = node.edges.iter().map(|edge| edge.link.selector);
            for key in Vec::from_iter(keys.filter(|&key| forest.may_mark(node.kind, key))) {
                let Some(Value::Term(value)) = place(home, key).and_then(|place| value_at(state, place)) else {
                    continue;
                };
                for &(term, bucket) in &split {
                    let hash = Hash::of(&mut machine.terms, &state.constraints, term, (key, value));
                    let Some(id) = hash.map(|hash| self.all.intern(hash)).filter(|id| id.0 < MAX_HASHES) else {
                        continue;
                    };
                    let mark =
                        Selector { space: Space::Hash, offset: id.0.into(), bytes: bucket, aspect: Aspect::Value };
                    node.add(Edge::plain(mark, holds));
                }
            }
        }
        Ok(Some(()))
    }

    fn restore(&mut self, _: &mut Bridge, _: &mut Path, (): &()) {}

    fn settle(&mut self, Bridge { machine, .. }: &mut Bridge, path: &mut Path, (): &mut ()) -> Settled {
        while let Some(index) = path.marks.iter().rposition(|(_, mark)| mark.space == Space::Hash) {
            let (home, mark) = path.marks[index];
            let Hash { key, function, placeholder } = *self.all[HashId(mark.offset as u32)];
            match measure::read(machine, &mut path.state, home, Measure::Value(key)) {
                Reading::Hidden(place) => return Settled::Needs(place),
                Reading::Is(value) => {
                    let hash = machine.terms.substitute(function, &[(placeholder, value)]);
                    let bucket = Ranges::constant(machine.terms.bits(hash), mark.bytes.into());
                    if !path.state.constraints.restrict(&machine.terms, hash, bucket) {
                        return Settled::Impossible;
                    }
                }
                Reading::Absent => {}
            }
            path.marks.remove(index);
        }
        Settled::Done
    }
}

impl Hashes {
    /// The integer that a mark is about.
    pub fn key_of(&self, mark: Selector) -> Selector {
        self.all[HashId(mark.offset as u32)].key
    }
}

impl Hash {
    /// `None` unless the term depends on the key's value alone.
    fn of(terms: &mut Terms, known: &Constraints, term: TermId, (key, value): (Selector, TermId)) -> Option<Self> {
        if term == value || terms.symbols(term) != terms.symbols(value) {
            return None;
        }
        let any = Ranges::full(terms.bits(value));
        let (unused, placeholder) = (known.clone().fresh(terms, any.clone()), Constraints::default().fresh(terms, any));
        let function = terms.substitute(term, &[(value, unused)]);
        let is_own = terms.symbols(function)[..] == [unused];
        is_own.then(|| Self { key, function: terms.substitute(function, &[(unused, placeholder)]), placeholder })
    }
}
