//! When a bound can be chosen anew for summarised cells too.
//!
//! On a way that only ever turns to smaller keys, all keys and side trees lie above the last cell's `High`. Any value
//! up to that can be the `Low` of every cell on the way. Deletion needs this to move the least key of a subtree.

use super::keys::{KeyId, Keys};
use super::marks;
use super::operand::{Ghost, Operand, Part};
use crate::forest::{NodeId, OperandId, Outcomes, Selector, Step};
use crate::interner::Interner;
use crate::prover::bridge::kinds::Kind;
use crate::prover::bridge::{Bridge, Home, Summary};
use crate::semantics::ObjectId;

/// Summarised cells from a link of one explicit cell down to another, which can all share one bound with the latter.
#[derive(Clone, Copy)]
pub struct Spine {
    pub top: ObjectId,
    pub link: u64,
    pub bottom: ObjectId,
    pub ghost: Ghost,
}

pub struct Spines<'a, 'p> {
    pub bridge: &'a Bridge<'p>,
    pub keys: &'a Keys,
    pub operands: &'a mut Interner<OperandId, Operand>,
    pub key: KeyId,
}

impl Spines<'_, '_> {
    pub fn down_to(&mut self, summary: &Summary, node: NodeId) -> Vec<Spine> {
        let is_link = |field: Selector| self.keys.all[self.key].links.offsets.contains(&field.offset);
        let descent = self.bridge.forest.descent(&summary.heap, node, is_link).filter(|it| is_link(it.top.1));
        let Some(descent) = descent else { return Vec::new() };
        let [Home::Object(top), Home::Object(bottom)] = [descent.top.0, node].map(|it| summary.homes[it]) else {
            return Vec::new();
        };
        let ghosts = [Ghost::Low, Ghost::High].into_iter();
        let shared = ghosts.filter(|&ghost| descent.steps.iter().all(|step| self.can_share(step, ghost)));
        shared.map(|ghost| Spine { top, link: descent.top.1.offset, bottom, ghost }).collect()
    }

    fn can_share(&mut self, step: &Step, ghost: Ghost) -> bool {
        let (id, key, onward) = (self.key, &self.keys.all[self.key], step.onward.offset);
        // How a key compares with a bound of this sort that is its own.
        let inside = ghost.inward() | Outcomes::EQUAL;
        let mut always = |offset: u64, part: Part, test: &dyn Fn(Outcomes) -> bool| {
            let [own, other] = [Part::Key, part].map(|part| self.operands.intern(Operand::Cell(None, id, part)));
            let mut marks = step.marks.iter().filter(|it| it.0 == marks::selector(id, offset)).peekable();
            marks.peek().is_some() && marks.all(|(_, mark)| test(mark.between(own, other)))
        };
        matches!(&*self.bridge.kinds[step.kind], Kind::Block(block) if block.layout == Some(key.layout))
            && always(key.field.offset, Part::Own(ghost.opposite()), &|it| it.implies(inside.converse()))
            && always(onward, Part::Linked(onward, ghost.opposite()), &|it| it.implies(inside))
            && always(onward, Part::Linked(onward, ghost), &|it| it == Outcomes::ANY)
            && (key.links.offsets.iter().filter(|&&side| side != onward))
                .all(|&side| always(side, Part::Linked(side, ghost), &|it| it.implies(inside.converse())))
    }
}
