//! Putting terms in the place of symbols.

use rustc_hash::FxHashMap;

use super::terms::{Node, TermId, Terms};

impl Terms {
    /// Replaces all the symbols at once, each by a term of its width.
    pub fn substitute(&mut self, term: TermId, replacements: &[(TermId, TermId)]) -> TermId {
        let mut new: FxHashMap<TermId, TermId> = replacements.iter().copied().collect();
        for part in self.subterms([term]) {
            let bits = self.bits(part);
            let rebuilt = match self.node(part) {
                Node::Constant(_) | Node::Symbol(_) => part,
                Node::Binary(op, left, right) => self.binary(op, new[&left], new[&right]),
                Node::Compare(relation, left, right) => self.compare(relation, new[&left], new[&right]),
                Node::Extend { of, signed } => self.resize(new[&of], bits, signed),
                Node::Extract { of, low } => self.extract(new[&of], low, bits),
                Node::Concat { high, low } => self.concat(new[&high], new[&low]),
                Node::Select { condition, then, otherwise } => {
                    self.select(new[&condition], new[&then], new[&otherwise])
                }
            };
            new.entry(part).or_insert(rebuilt);
        }
        new[&term]
    }
}
