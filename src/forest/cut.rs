//! Cutting a tree above one of its cells, which becomes a node (the paper's splitting, section 4.2).
//!
//! The way from the top of a tree to the cell is its spine. The result is one heap for each rule that can accept the
//! cell and each span that the upper part can have, so that together they describe the same heaps and each is uniform.

use rustc_hash::FxHashMap;

use super::heap::Slot;
use super::span::SpanId;
use super::{Forest, Heap, Label, NodeId, Reference, Selector};
use crate::automata::{Child, Draft, DraftId, Rule, StateId};
use crate::id::Id;

/// The cell to cut above. Every tree of the automaton has exactly one.
#[derive(Clone, Copy)]
pub enum Site {
    /// The cell whose box hides this selector of the node.
    Hiding(NodeId, Selector),
    /// The topmost cell with two children that refer to the node.
    Forking(NodeId),
}

/// The rules of the states along a spine.
#[derive(Default)]
struct Spine {
    states: Vec<StateId>,
    /// Rules that accept the site, by the index of their state.
    sites: Vec<(usize, Rule)>,
    steps: Vec<Step>,
}

impl Spine {
    fn index_of(&mut self, state: StateId) -> usize {
        self.states.iter().position(|&known| known == state).unwrap_or_else(|| {
            self.states.push(state);
            self.states.len() - 1
        })
    }
}

/// A rule above the site.
struct Step {
    state: usize,
    rule: Rule,
    position: usize,
    child: usize,
}

impl Forest {
    /// Cuts the cell trees in a slot; a bare reference among them is left out. Gives each heap with its new node.
    pub(super) fn cut(&mut self, heap: &Heap, slot: Slot, site: Site) -> Vec<(Heap, NodeId)> {
        let spine = self.spine(heap.target(slot), site);
        self.cut_along(heap, slot, &spine)
    }

    /// As [`Self::cut`], above each cell in turn whose rule `is_site`. A tree may have any number of them.
    pub(super) fn cut_anywhere(
        &mut self,
        heap: &Heap,
        slot: Slot,
        is_site: impl Fn(&Self, &Rule) -> bool,
    ) -> Vec<(Heap, NodeId)> {
        let mut spine = Spine { states: vec![heap.target(slot)], ..Spine::default() };
        let mut state = 0;
        while let Some(&id) = spine.states.get(state) {
            for rule in self.rules(id).iter() {
                spine.sites.extend(is_site(self, rule).then(|| (state, rule.clone())));
                for (position, &next) in rule.children.iter().enumerate() {
                    let child = spine.index_of(next);
                    spine.steps.push(Step { state, rule: rule.clone(), position, child });
                }
            }
            state += 1;
        }
        self.cut_along(heap, slot, &spine)
    }

    fn cut_along(&mut self, heap: &Heap, slot: Slot, spine: &Spine) -> Vec<(Heap, NodeId)> {
        let mut lower_parts: Vec<&Rule> = spine.sites.iter().map(|(_, rule)| rule).collect();
        lower_parts.sort_unstable();
        lower_parts.dedup();
        let mut heaps = Vec::new();
        for lower in lower_parts {
            let mut heap = heap.clone();
            let reference = self.materialise(&mut heap, lower);
            for upper in self.upper_parts(spine, lower, reference) {
                heap.set_target(slot, upper);
                heaps.push((heap.clone(), reference.node));
            }
        }
        heaps
    }

    /// The child through which the spine goes on, or `None` at a fork.
    pub(super) fn way_to(&self, site: Site, rule: &Rule) -> Option<usize> {
        let mut ways = rule.children.iter().enumerate().filter(|&(_, &child)| match site {
            Site::Hiding(node, selector) => self.hides(child, node, selector),
            Site::Forking(node) => self.reach(child, node).is_some(),
        });
        let (position, _) = ways.next()?;
        ways.next().is_none().then_some(position)
    }

    pub(super) fn hides(&self, state: StateId, node: NodeId, selector: Selector) -> bool {
        self.reach(state, node).is_some_and(|reach| self.selector_sets.members(reach.hidden).contains(&selector))
    }

    /// The rule of a state that is a bare reference.
    pub(super) fn reference_rule(&self, state: StateId) -> Option<Rule> {
        self.rules(state).iter().find(|rule| matches!(**self.label(rule), Label::Reference(_))).cloned()
    }

    fn spine(&mut self, root: StateId, site: Site) -> Spine {
        let mut spine = Spine { states: vec![root], ..Spine::default() };
        let mut state = 0;
        while let Some(&id) = spine.states.get(state) {
            for rule in self.rules(id).clone().iter().filter(|rule| !rule.children.is_empty()) {
                let Some(position) = self.way_to(site, rule) else {
                    spine.sites.push((state, rule.clone()));
                    continue;
                };
                let next = rule.children[position];
                if let Some(reference) = self.reference_rule(next) {
                    let mut last = rule.clone();
                    last.children[position] = self.single(reference);
                    spine.sites.push((state, last));
                }
                let child = spine.index_of(next);
                spine.steps.push(Step { state, rule: rule.clone(), position, child });
            }
            state += 1;
        }
        spine
    }

    /// The trees with `reference` in place of `lower`, built bottom-up with a copy of each state for each span.
    fn upper_parts(&mut self, spine: &Spine, lower: &Rule, reference: Reference) -> Vec<StateId> {
        let end = self.reference(reference);
        let mut copies = Copies::default();
        for (state, _) in spine.sites.iter().filter(|(_, rule)| rule == lower) {
            copies.add(*state, self.span_id(end), Rule::leaf(self.rules(end)[0].label));
        }
        let mut done = 0;
        while let Some(&(child, below)) = copies.origins.get(done) {
            for step in spine.steps.iter().filter(|step| step.child == child) {
                let span = self.rule_span(&step.rule, |forest, position| {
                    if position == step.position { below } else { forest.span_id(step.rule.children[position]) }
                });
                let mut rule = step.rule.map(|&child| Child::Stored(child));
                rule.children[step.position] = Child::Draft(DraftId::from_index(done));
                copies.add(step.state, span, rule);
            }
            done += 1;
        }
        let tops = copies.origins.iter().enumerate().filter(|(_, (state, _))| *state == 0);
        tops.filter_map(|(index, _)| self.store(copies.draft.clone(), DraftId::from_index(index))).collect()
    }
}

#[derive(Default)]
struct Copies {
    draft: Draft,
    origins: Vec<(usize, SpanId)>,
    by_origin: FxHashMap<(usize, SpanId), DraftId>,
}

impl Copies {
    fn add(&mut self, state: usize, span: SpanId, rule: Rule<Child>) {
        let copy = *self.by_origin.entry((state, span)).or_insert_with(|| {
            self.origins.push((state, span));
            self.draft.push(Vec::new())
        });
        self.draft[copy].push(rule);
    }
}
