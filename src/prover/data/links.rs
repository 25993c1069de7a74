//! The pointers by which the cells of one type lead on to each other. They are guessed, and only ever added to.

use crate::forest::KindId;
use crate::ir::LayoutId;
use crate::prover::bridge::kinds::Kind;
use crate::prover::bridge::{Bridge, Home, Summary};
use crate::semantics::{ObjectId, State};

#[derive(Default)]
pub struct Links {
    pub offsets: Vec<u64>,
    /// Whether two links of one cell have been seen to lead to the same cell.
    pub meet: bool,
}

impl Links {
    pub fn form_tree(&self) -> bool {
        self.offsets.len() > 1 && !self.meet
    }

    /// Adds the pointers between two cells that do not lead backwards, once that is known. Says whether any is new.
    pub fn discover(&mut self, bridge: &Bridge, state: &State, layout: LayoutId) -> bool {
        let known = self.offsets.len();
        for (id, object) in state.memory.iter().filter(|(_, it)| it.layout == Some(layout) && it.is_alive()) {
            let links = object.contents.variable_fields().filter(|it| self.offsets.contains(&it.offset));
            let targets: Vec<_> = links.filter_map(|field| field.value.object()).collect();
            self.meet |= targets.iter().enumerate().any(|(index, it)| targets[..index].contains(it));
            for field in object.contents.variable_fields() {
                let Some(target) = field.value.object().filter(|&it| state.memory[it].layout == Some(layout)) else {
                    continue;
                };
                let mut others = state.memory[target].contents.variable_fields().filter(|it| it.offset != field.offset);
                let is_paired = others.any(|it| it.value.object() == Some(id));
                if !self.offsets.contains(&field.offset)
                    && !leads_back(bridge, layout, field.offset)
                    && (!is_paired
                        || bridge.forest.forward_pointers().any(|it| is_at(bridge, it, layout, field.offset)))
                {
                    self.offsets.push(field.offset);
                }
            }
        }
        self.offsets.len() > known
    }
}

/// The objects that a pointer which is still summarised may lead to, if it may be at an offset that `is_link`.
pub fn summarised_targets(bridge: &Bridge, summary: &Summary, is_link: impl Fn(&u64) -> bool) -> Vec<ObjectId> {
    let mut targets = Vec::new();
    bridge.forest.summarised_pointers(&summary.heap, |node, field| {
        if let Home::Object(object) = summary.homes[node]
            && field.is_none_or(|field| is_link(&field.offset))
        {
            targets.push(object);
        }
    });
    targets
}

pub fn leads_back(bridge: &Bridge, layout: LayoutId, offset: u64) -> bool {
    bridge.forest.backward_pointers().any(|pointer| is_at(bridge, pointer, layout, offset))
}

fn is_at(bridge: &Bridge, pointer: (KindId, u64), layout: LayoutId, offset: u64) -> bool {
    pointer.1 == offset && matches!(&*bridge.kinds[pointer.0], Kind::Block(block) if block.layout == Some(layout))
}
