//! The box database, with folding by inclusion or by equivalence (section 4.2 of the paper).
//!
//! A box keeps its id when it is enlarged, so everything that mentions it grows with it. Only work that looked
//! inside the box has to be redone; the database logs what was unfolded and enlarged for that purpose.

use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::abstraction::Top;
use super::label::SelectorsId;
use super::span::SpanId;
use super::{Forest, KindId, Precision, Setback};
use crate::automata::StateId;
use crate::id::{IdVec, id_type};
use crate::settings::Folding;

id_type!(BoxId);

/// A search that needs more boxes is taken to be nesting them without bound.
const MAX_BOXES: usize = 400;

/// The forms of the optimal knots of complexity at most 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A node reaches itself.
    Loop,
    /// Two selectors of a node reach the same cut-point.
    Fork,
    /// Two nodes reach each other.
    Pair,
}

/// All that can be known of a box from outside.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub form: Form,
    /// The kind of the source, then of each port.
    pub kinds: SmallVec<[KindId; 3]>,
    /// The source's selectors that are inside.
    pub covered: SelectorsId,
    /// The output ports. A pair's first is the partner.
    pub ports: SmallVec<[Port; 2]>,
    pub spans: (SpanId, Option<SpanId>),
    /// Two plain pointers are their own signature: nothing about them could be generalised.
    pub exactly: Option<Content>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    /// The port's selectors that are inside.
    pub hidden: SelectorsId,
    /// Whether the source can be reached from the port.
    pub reversible: bool,
    /// How many selectors of the source lead to the port.
    pub ways: u8,
}

/// The components of a box. In them, node 0 is the source and node `i` is the `i`-th output port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Content {
    pub source: StateId,
    pub partner: Option<StateId>,
}

impl Content {
    pub fn components(self) -> Vec<StateId> {
        std::iter::once(self.source).chain(self.partner).collect()
    }
}

pub struct LearntBox {
    pub signature: Signature,
    pub content: Content,
}

/// How far a knot may change the database.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Licence {
    /// It may use a box as it is.
    Use,
    /// It may enlarge a box of its signature, though not so that the box contains itself.
    Enlarge,
    Learn,
}

#[derive(Default)]
pub struct Database {
    all: IdVec<BoxId, LearntBox>,
    pub selection: Selection,
}

/// The boxes of one search.
#[derive(Default)]
pub struct Selection {
    by_signature: FxHashMap<Signature, Vec<BoxId>>,
    current: Vec<BoxId>,
    unfolded: Vec<BoxId>,
    enlarged: Vec<BoxId>,
    /// While no box may change: how many are folded where they are met, and not only where a cut-point calls for one.
    frozen: Option<usize>,
}

impl Index<BoxId> for Database {
    type Output = LearntBox;

    fn index(&self, id: BoxId) -> &LearntBox {
        &self.all[id]
    }
}

impl Database {
    pub fn are_frozen(&self) -> bool {
        self.selection.frozen.is_some()
    }

    /// Whatever depends on a box's content must get it here, so that it is redone when the box grows.
    pub fn look_into(&mut self, id: BoxId) -> Content {
        if !self.selection.unfolded.contains(&id) {
            self.selection.unfolded.push(id);
        }
        self.all[id].content
    }

    pub fn has(&self, form: Form, source: KindId) -> bool {
        self.selection
            .current
            .iter()
            .map(|&id| &self.all[id].signature)
            .any(|known| known.form == form && known.kinds[0] == source)
    }

    fn add(&mut self, signature: &Signature, content: Content) -> Result<BoxId, Setback> {
        if self.selection.current.len() >= MAX_BOXES {
            return Err(Setback::Unbounded);
        }
        let id = self.all.push(LearntBox { signature: signature.clone(), content });
        self.selection.by_signature.entry(signature.clone()).or_default().push(id);
        self.selection.current.push(id);
        Ok(id)
    }
}

impl Forest {
    /// The boxes of the current search.
    pub fn learnt_boxes(&self) -> &[BoxId] {
        &self.boxes.selection.current
    }

    pub fn learnt_box(&self, id: BoxId) -> &LearntBox {
        &self.boxes[id]
    }

    /// Keeps the boxes as they are, and folds only the first `count` unless one is needed. `None` lets them change again.
    pub fn freeze_boxes(&mut self, count: Option<usize>) {
        self.boxes.selection.frozen = count;
    }

    /// The boxes that were looked into since the last call.
    pub fn take_unfolded(&mut self) -> Vec<BoxId> {
        std::mem::take(&mut self.boxes.selection.unfolded)
    }

    /// The boxes enlarged since the last call.
    pub fn take_enlarged(&mut self) -> Vec<BoxId> {
        std::mem::take(&mut self.boxes.selection.enlarged)
    }

    /// A box that includes `content`, if the licence allows one.
    pub(super) fn box_for(
        &mut self,
        signature: &Signature,
        content: Content,
        licence: Licence,
    ) -> Result<Option<BoxId>, Setback> {
        let known: SmallVec<[BoxId; 4]> =
            self.boxes.selection.by_signature.get(signature).map(|ids| ids[..].into()).unwrap_or_default();
        if let Some(count) = self.boxes.selection.frozen {
            return self.frozen_box_for(&known, content, licence, count);
        }
        if let Some(id) = known.iter().copied().find(|&id| self.fits(id, content)) {
            return Ok(Some(id));
        }
        let may_change = match licence {
            Licence::Use => false,
            Licence::Enlarge => !known.is_empty() && !self.mentions(&self.states_below(&content.components()), &known),
            Licence::Learn => true,
        };
        if !may_change {
            // The knot would be folded if one of these were larger.
            known.iter().for_each(|&id| _ = self.boxes.look_into(id));
            return Ok(None);
        }
        if known.len() + 1 < self.precision.tree_delay || signature.exactly.is_some() {
            return self.boxes.add(signature, content).map(Some);
        }
        if let Some(id) = self.equivalent_in_context(&known, content) {
            return Ok(Some(id));
        }
        let content = self.generalised(content, known.last().copied().filter(|_| self.draws_on_boxes()));
        for &id in &known {
            if self.fits(id, content) || self.enlarge(id, content) {
                return Ok(Some(id));
            }
        }
        self.boxes.add(signature, content).map(Some)
    }

    fn frozen_box_for(
        &mut self,
        known: &[BoxId],
        content: Content,
        licence: Licence,
        count: usize,
    ) -> Result<Option<BoxId>, Setback> {
        let (older, newer): (Vec<_>, Vec<_>) =
            known.iter().partition(|id| self.boxes.selection.current[..count].contains(id));
        let mut found = older.iter().copied().find(|&id| self.fits(id, content));
        if found.is_none() && licence != Licence::Use && self.precision.folding == Folding::Equivalence {
            found = self.equivalent_in_context(&older, content).or_else(|| {
                let content = self.generalised(content, older.last().copied().filter(|_| self.draws_on_boxes()));
                let may_use = if licence == Licence::Learn { known } else { &older };
                may_use.iter().copied().find(|&id| self.fits(id, content))
            });
        }
        if licence == Licence::Learn {
            found = found.or_else(|| newer.into_iter().find(|&id| self.fits(id, content)));
        }
        if found.is_none() && licence == Licence::Learn { Err(Setback::Reconsidered) } else { Ok(found) }
    }

    /// Whether a box that is never enlarged is the context in which later knots are abstracted (the paper's SFA).
    /// The boxes of one signature then soon stop growing, and there is not one for each mixture of the knots inside.
    fn draws_on_boxes(&self) -> bool {
        let Precision { folding, abstract_sets, join, .. } = self.precision;
        folding == Folding::Equivalence && abstract_sets && join
    }

    /// The newest box that a knot equals, once it is abstracted in that box's context.
    fn equivalent_in_context(&mut self, known: &[BoxId], content: Content) -> Option<BoxId> {
        let known = if self.draws_on_boxes() { known } else { &[] };
        known.iter().copied().rfind(|&id| {
            let content = self.generalised(content, Some(id));
            self.fits(id, content)
        })
    }

    fn generalised(&mut self, content: Content, context: Option<BoxId>) -> Content {
        self.map_content(content, context.map_or(content, |id| self.boxes[id].content), |forest, own, other| {
            forest.abstracted(own, context.map(|_| other), Top::Merged)
        })
    }

    fn fits(&mut self, id: BoxId, content: Content) -> bool {
        let known = self.boxes[id].content;
        self.content_includes(known, content)
            && (self.precision.folding == Folding::Inclusion || self.content_includes(content, known))
    }

    fn enlarge(&mut self, id: BoxId, content: Content) -> bool {
        let known = self.boxes[id].content;
        // A box that starts with itself could never be unfolded.
        if self.precision.folding == Folding::Equivalence || self.mentions(&content.components(), &[id]) {
            return false;
        }
        self.boxes.all[id].content = if self.precision.join {
            self.map_content(known, content, |forest, old, new| {
                let both = forest.union(old, new);
                forest.abstracted(both, None, Top::Merged)
            })
        } else if self.content_includes(content, known) {
            content
        } else {
            return false;
        };
        self.boxes.selection.enlarged.push(id);
        true
    }

    fn content_includes(&mut self, large: Content, small: Content) -> bool {
        self.includes(large.source, small.source)
            && large.partner.zip(small.partner).is_none_or(|(large, small)| self.includes(large, small))
    }

    fn map_content(
        &mut self,
        first: Content,
        second: Content,
        combine: impl Fn(&mut Self, StateId, StateId) -> StateId,
    ) -> Content {
        let source = combine(self, first.source, second.source);
        Content { source, partner: first.partner.zip(second.partner).map(|(one, other)| combine(self, one, other)) }
    }

    /// Whether a rule of one of the states has one of the boxes.
    fn mentions(&self, states: &[StateId], boxes: &[BoxId]) -> bool {
        let rules = states.iter().flat_map(|&state| self.rules(state).iter());
        rules.flat_map(|rule| self.terms(rule)).any(|(link, _)| link.boxed.is_some_and(|id| boxes.contains(&id)))
    }
}
