//! Which equalities `x->f == y` between variables a fork may forget.
//!
//! A fork between two cells that variables name stays open, since a larger box would forget which of its pointers equal
//! the second variable. Each way in which they may do so is then a heap of its own, and these multiply. An equality that
//! a program relies on holds whenever it gets to that place. So once open forks have become a burden, the search starts
//! again, and folds those between variables for which no equality has held every time.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Forest, Form, Heap, KindId, NodeId, Role, Selector, Setback};

/// The first search starts again when it has needlessly left so many forks open, and each later one at twice as many.
const FIRST_BURDEN: u64 = 256;

/// The caller's name for a place in the program. Two places that share one lose only precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(pub u64);

type Variable = (KindId, Selector);
type Pair = (Place, Variable, Variable);

/// What all searches have seen.
#[derive(Default)]
pub struct Aliases {
    /// The selectors of the first variable's cell that have always pointed to the second's.
    constant: FxHashMap<Pair, SmallVec<[Selector; 2]>>,
    /// The pairs that had no such selector left at the last restart.
    unrelated: Rc<FxHashSet<Pair>>,
    restarts: u32,
    /// That of the heap in hand.
    place: Option<Place>,
}

/// What one search goes by, which must not change while it lasts.
#[derive(Default)]
pub struct Policy {
    unrelated: Rc<FxHashSet<Pair>>,
    burden: u64,
}

impl Aliases {
    pub fn policy(&self) -> Policy {
        Policy { unrelated: self.unrelated.clone(), burden: 0 }
    }
}

impl Forest {
    /// As [`Self::normalise`], for a heap that is to be stored at a place.
    pub fn normalise_at(&mut self, heap: Heap, place: Place) -> Result<Vec<Heap>, Setback> {
        let is_fork = |&id: &_| self.boxes[id].signature.form == Form::Fork;
        if !self.precision.folds_between_names || !self.learnt_boxes().iter().any(is_fork) {
            return self.normalise(heap);
        }
        let is_searching = !self.boxes.are_frozen();
        if is_searching {
            self.observe(&heap, place);
        }
        self.aliases.place = Some(place);
        let heaps = self.normalise(heap);
        let aliases = &mut self.aliases;
        aliases.place = None;
        if is_searching && self.policy.burden >= FIRST_BURDEN << aliases.restarts {
            let unrelated = aliases.constant.iter().filter(|(_, selectors)| selectors.is_empty());
            (aliases.unrelated, aliases.restarts) =
                (Rc::new(unrelated.map(|(pair, _)| *pair).collect()), aliases.restarts + 1);
            return Err(Setback::Reconsidered);
        }
        heaps
    }

    fn observe(&mut self, heap: &Heap, place: Place) {
        let names = self.names(heap);
        self.work += (names.len() * names.len()) as u64;
        for &(first, base) in &names {
            let plain = heap.nodes[base].edges.iter().filter(|edge| edge.link.boxed.is_none());
            let pointers: SmallVec<[_; 8]> = plain
                .filter_map(|edge| Some((edge.link.selector, self.direct_reference(edge.targets[0])?.node)))
                .collect();
            for &(second, tip) in names.iter().filter(|name| name.0 != first) {
                let equal = || pointers.iter().filter(|pointer| pointer.1 == tip).map(|pointer| pointer.0).collect();
                let constant = self.aliases.constant.entry((place, first, second)).or_insert_with(equal);
                constant.retain(|selector| pointers.contains(&(*selector, tip)));
            }
        }
    }

    /// Whether a fork between two named cells may be folded.
    pub(super) fn are_unrelated(&mut self, heap: &Heap, base: NodeId, tip: NodeId) -> bool {
        let Some(place) = self.aliases.place else { return false };
        let names = self.names(heap);
        let of = |node| names.iter().filter(move |name| name.1 == node).map(|name| name.0);
        let pairs = || of(base).flat_map(|first| of(tip).map(move |second| (place, first, second)));
        let are_unrelated = pairs().all(|pair| self.policy.unrelated.contains(&pair));
        let has_none_left = |pair| self.aliases.constant.get(&pair).is_some_and(SmallVec::is_empty);
        self.policy.burden += u64::from(!are_unrelated && pairs().all(has_none_left));
        are_unrelated
    }

    /// The variables that point to explicit cells.
    fn names(&self, heap: &Heap) -> SmallVec<[(Variable, NodeId); 16]> {
        let variables = heap.nodes.iter().filter(|node| node.role == Role::Variable);
        let edges = variables.flat_map(|node| node.edges.iter().map(|edge| ((node.kind, edge.link.selector), edge)));
        let names = edges.filter_map(|(name, edge)| Some((name, self.direct_reference(*edge.targets.first()?)?.node)));
        names.filter(|&(_, node)| heap.nodes[node].role == Role::Cell).collect()
    }
}
