//! The lengths of the parts of lists that share cells.
//!
//! Following one field from some pointers gives a web of ways that may merge, or run into themselves. A cell into which
//! two places of the web point is a junction. A leg leads from one of the pointers, or from a junction, up to the next
//! junction or the end. Each leg's length is a dimension, and which junction it leads to is part of the case.
//!
//! A summarised cell has one pointer into it, so all junctions are explicit, however much of a state is summarised.

use std::rc::Rc;

use super::dimension::{self, Reading};
use super::length::{self, Hop};
use super::linearise::Linear;
use super::vocabulary::{Aspect, Chain, Lasting, Vocabulary, Web, WebId};
use crate::linear::{Form, Variable};
use crate::prover::bridge::{Bridge, Home, Path};

#[derive(Debug, PartialEq)]
pub struct Leg {
    pub cells: Form,
    /// The leg that starts at the junction where this one ends.
    pub next: Option<usize>,
}

/// The pointers among some dimensions that have a length on a chain.
pub fn web(vocabulary: &mut Vocabulary, dimensions: &[Variable], chain: Chain) -> WebId {
    let has_length = |variable: &Variable| matches!(vocabulary.as_lasting(*variable), Some(Lasting::Dimension(it)) if it.aspect == Aspect::Length(chain));
    let pointers = dimensions.iter().copied().filter(has_length).collect();
    vocabulary.webs.intern(Web { chain, pointers })
}

/// Those of the pointers in their order, and then those of the junctions. Fails if any part of the web cannot be seen.
pub fn read(
    vocabulary: &mut Vocabulary,
    bridge: &Bridge,
    path: &Path,
    web: WebId,
    linear: &mut Rc<Linear>,
) -> Result<Vec<Leg>, Reading> {
    let Web { chain, ref pointers } = *vocabulary.webs[web].clone();
    let place_of = |&pointer: &Variable| match vocabulary.as_lasting(pointer) {
        Some(Lasting::Dimension(it)) => Ok((dimension::holder(bridge, path, it)?, it.route[it.route.len() - 1])),
        _ => unreachable!("a web is made of lengths"),
    };
    let starts = pointers.iter().map(place_of).collect::<Result<Vec<_>, Reading>>()?;
    let system = Rc::make_mut(linear).system_mut();
    let hop = |place| {
        let Hop { cells, next, may_end_in_loop } = length::hop(bridge, vocabulary, path, place, chain, system)?;
        (!may_end_in_loop).then(|| (cells, next.map(|cell| (Home::Object(cell), length::link(bridge, chain)))))
    };
    let legs = divide(&starts, hop).ok_or(Reading::Absent)?;
    legs.iter().for_each(|leg| length::confine(bridge, path, &leg.cells, chain, system));
    Ok(legs)
}

/// `hop` gives the summarised cells behind a place, and the link of the explicit cell that follows them.
fn divide<P: Copy + PartialEq>(starts: &[P], mut hop: impl FnMut(P) -> Option<(Form, Option<P>)>) -> Option<Vec<Leg>> {
    let mut hops: Vec<(P, Form, Option<P>)> = Vec::new();
    for &start in starts {
        let mut onward = Some(start);
        while let Some(place) = onward.filter(|place| hops.iter().all(|known| known.0 != *place)) {
            let (cells, next) = hop(place)?;
            hops.push((place, cells, next));
            onward = next;
        }
    }
    let is_junction = |link: P| hops.iter().filter(|known| known.2 == Some(link)).count() > 1;
    let (mut legs, mut origins) = (Vec::new(), starts.to_vec());
    while let Some(&origin) = origins.get(legs.len()) {
        let (mut place, mut cells) = (origin, Form::constant((legs.len() >= starts.len()).into()));
        let end = loop {
            let (_, summarised, next) = hops.iter().find(|known| known.0 == place)?;
            cells = cells.plus_multiple(1, summarised)?;
            match *next {
                Some(link) if !is_junction(link) => cells = cells.shifted(1),
                end => break end,
            }
            place = (*next)?;
            // A ring with no junction, of which one link is itself among the pointers.
            if place == origin {
                break None;
            }
        };
        let next = end.map(|junction| {
            let known = origins.iter().skip(starts.len()).position(|&origin| origin == junction);
            known.map(|index| starts.len() + index).unwrap_or_else(|| {
                origins.push(junction);
                origins.len() - 1
            })
        });
        legs.push(Leg { cells, next });
    }
    Some(legs)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CELLS: usize = 4;
    const VARIABLES: usize = 2;

    /// What each place points to. The first places are the links of the cells.
    type Graph = [Option<usize>; CELLS + VARIABLES];

    fn graphs() -> impl Iterator<Item = Graph> {
        let digit = |code: usize, place: usize| (code / (CELLS + 1).pow(place as u32) % (CELLS + 1)).checked_sub(1);
        (0..(CELLS + 1).pow((CELLS + VARIABLES) as u32)).map(move |code| std::array::from_fn(|at| digit(code, at)))
    }

    fn behind(graph: &Graph, place: usize) -> Vec<usize> {
        let mut cells = Vec::from_iter(std::iter::successors(graph[place], |&cell| graph[cell]).take(CELLS));
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// With the cells in the set `summarised` hidden.
    fn legs(graph: &Graph, starts: &[usize], summarised: usize) -> Vec<Leg> {
        let hop = |place: usize| {
            let mut way = std::iter::successors(Some(graph[place]), |cell| Some(graph[(*cell)?])).enumerate();
            let (count, next) = way.find(|(_, cell)| cell.is_none_or(|cell| summarised >> cell & 1 == 0))?;
            Some((Form::constant(count as i128), next))
        };
        divide(starts, hop).unwrap()
    }

    #[test]
    fn summarising_cells_changes_no_leg() {
        for graph in graphs() {
            for starts in [&[CELLS, CELLS + 1][..], &[CELLS, 0, CELLS]] {
                let has_one_pointer = |cell| graph.iter().filter(|&&it| it == Some(cell)).count() == 1;
                let can_hide = |&cell: &usize| has_one_pointer(cell) && !starts.contains(&cell);
                let hideable: usize = (0..CELLS).filter(can_hide).map(|cell| 1 << cell).sum();
                let explicit = legs(&graph, starts, 0);
                for summarised in (1..=hideable).filter(|set| set & !hideable == 0) {
                    assert_eq!(legs(&graph, starts, summarised), explicit, "{graph:?} without {summarised:b}");
                }
            }
        }
    }

    #[test]
    fn the_legs_behind_a_variable_add_up_to_its_length() {
        for graph in graphs() {
            let legs = legs(&graph, &[CELLS, CELLS + 1], 0);
            for variable in 0..VARIABLES {
                let way = std::iter::successors(Some(variable), |&leg| legs[leg].next).take(legs.len());
                let way = std::collections::BTreeSet::from_iter(way);
                let sum: i128 = way.into_iter().map(|leg| legs[leg].cells.as_constant().unwrap()).sum();
                assert_eq!(sum, behind(&graph, CELLS + variable).len() as i128, "{graph:?}");
            }
        }
    }
}
