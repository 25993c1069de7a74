//! Spans: which cut-points the trees of a state refer to, and how (section 2 of the paper).
//!
//! Every state gets its span when it is stored, and state uniformity is checked then.

use smallvec::SmallVec;

use super::label::SelectorsId;
use super::{Forest, Label, Link, NodeId};
use crate::automata::{Rule, StateId};
use crate::id::{Id, IdVec, id_type};
use crate::interner::Interner;

id_type!(SpanId);

/// How a tree refers to one cut-point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reach {
    pub node: NodeId,
    /// More than once.
    pub many: bool,
    /// Every tree can be walked backwards through boxes, from the cut-point to its top.
    pub reversible: bool,
    /// The cut-point's selectors that are in the tree's boxes.
    pub hidden: SelectorsId,
}

/// Sorted by node.
pub type Span = SmallVec<[Reach; 3]>;

#[derive(Default)]
pub struct Spans {
    distinct: Interner<SpanId, Span>,
    of_state: IdVec<StateId, SpanId>,
}

impl Forest {
    pub(super) fn span_id(&self, state: StateId) -> SpanId {
        self.spans.of_state[state]
    }

    pub(super) fn span(&self, state: StateId) -> &[Reach] {
        &self.spans.distinct[self.span_id(state)]
    }

    pub(super) fn reach(&self, state: StateId, node: NodeId) -> Option<Reach> {
        self.span(state).iter().find(|reach| reach.node == node).copied()
    }

    pub fn refers_to(&self, targets: &[StateId], node: NodeId) -> bool {
        targets.iter().any(|&target| self.reach(target, node).is_some())
    }

    /// Whether a tree's boxes hold selectors of some node.
    pub fn hides_selectors(&self, state: StateId) -> bool {
        self.span(state).iter().any(|reach| reach.hidden != SelectorsId::EMPTY)
    }

    /// Whether the owner of a link can be reached from what is attached to this port of it.
    pub(super) fn leads_back(&self, link: Link, port: usize) -> bool {
        link.boxed.is_some_and(|id| self.boxes[id].signature.ports[port].reversible)
    }

    /// The span of a rule whose child at each position has the span given.
    pub(super) fn rule_span(&mut self, rule: &Rule, child: impl Fn(&Self, usize) -> SpanId) -> SpanId {
        let mut span = Span::new();
        match &*self.label(rule).clone() {
            Label::Leaf(_) => {}
            Label::Reference(to) => {
                // A reference that hides nothing is never under a link that leads back. Calling it irreversible
                // gives it the span of the longer paths that it alternates with.
                let reversible = to.hidden != SelectorsId::EMPTY;
                span.push(Reach { node: to.node, many: false, reversible, hidden: to.hidden });
            }
            Label::Cell(cell) => {
                let mut position = 0;
                for &link in &cell.links {
                    for port in 0..self.arity(link) {
                        for reach in self.spans.distinct[child(self, position)].clone().iter() {
                            let reversible = reach.reversible && self.leads_back(link, port);
                            self.add_reach(&mut span, Reach { reversible, ..*reach });
                        }
                        position += 1;
                    }
                }
            }
        }
        self.spans.distinct.intern(span)
    }

    pub(super) fn stored_rule_span(&mut self, rule: &Rule) -> SpanId {
        self.rule_span(rule, |forest, position| forest.span_id(rule.children[position]))
    }

    pub(super) fn reaches(&self, span: SpanId) -> &[Reach] {
        &self.spans.distinct[span]
    }

    fn add_reach(&mut self, span: &mut Span, reach: Reach) {
        match span.binary_search_by_key(&reach.node, |known| known.node) {
            Err(place) => span.insert(place, reach),
            Ok(place) => {
                let known = &mut span[place];
                known.many = true;
                known.reversible |= reach.reversible;
                known.hidden = self.selector_sets.union(known.hidden, reach.hidden);
            }
        }
    }

    pub(super) fn span_new_states(&mut self) {
        let first = self.spans.of_state.len();
        if first == self.automata.state_count() {
            return;
        }
        let mut new: Vec<Option<SpanId>> = vec![None; self.automata.state_count() - first];
        let mut changed = true;
        while changed {
            changed = false;
            for index in 0..new.len() {
                for rule in self.rules(StateId::from_index(first + index)).clone().iter() {
                    let known = |forest: &Self, state: StateId| {
                        forest.spans.of_state.get(state).copied().or_else(|| new[state.index() - first])
                    };
                    if rule.children.iter().any(|&child| known(self, child).is_none()) {
                        continue;
                    }
                    let span = self.rule_span(rule, |forest, at| known(forest, rule.children[at]).expect("checked"));
                    let common = Some(new[index].map_or(span, |other| self.common_span(other, span)));
                    changed |= std::mem::replace(&mut new[index], common) != common;
                }
            }
            changed &= new.len() > 1 || self.is_recursive(StateId::from_index(first));
        }
        for span in new {
            self.spans.of_state.push(span.expect("a stored state accepts a tree"));
        }
    }

    fn is_recursive(&self, state: StateId) -> bool {
        self.rules(state).iter().any(|rule| rule.children.contains(&state))
    }

    /// The span of two rules of one state, which may differ only in what is reversible.
    fn common_span(&mut self, first: SpanId, second: SpanId) -> SpanId {
        if first == second {
            return first;
        }
        let (first, second) = (self.reaches(first), self.reaches(second));
        let shape = |reach: &Reach| (reach.node, reach.many, reach.hidden);
        assert!(first.iter().map(shape).eq(second.iter().map(shape)), "an automaton is not state-uniform");
        let both = |(one, other): (&Reach, &Reach)| Reach { reversible: one.reversible && other.reversible, ..*one };
        let span = first.iter().zip(second).map(both).collect();
        self.spans.distinct.intern(span)
    }
}
