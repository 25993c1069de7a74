//! Guessing from real heaps which links of a type form two structures. A wrong guess only fails to give a proof.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::Side;
use crate::ir::{Layout, LayoutId, Program};
use crate::prover::bridge::Home;
use crate::prover::bridge::measure::{Anchor, anchor_at};
use crate::semantics::{Machine, ObjectId, State};

/// Each way to divide so many links is tried.
const MAX_LINKS: usize = 7;
/// Stale links leave some cycles even in the right division, but it must remove this many for each.
const LEAST_GAIN: usize = 4;

/// One in so many is taken for an accident, such as a structure seen in the middle of a change.
const RARE: usize = 25;

/// What has a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    Variable(Anchor),
    Block(LayoutId),
}

/// With an offset or a register. All elements of an array have the offset of the first.
pub type Field = (Holder, u64);

#[derive(Debug, PartialEq, Eq)]
pub struct Plan {
    pub layout: LayoutId,
    pub links: Vec<(u64, Side)>,
    /// The other pointers that lead to an end of one structure, and to anywhere as far as the other goes.
    pub roots: FxHashMap<Field, Side>,
    /// The one structure whose roots are an array.
    pub table: Option<Side>,
}

/// The cells of one type in one heap.
#[derive(Default)]
struct Graph {
    cells: usize,
    /// From a cell, by the pointer at an offset, to a cell.
    links: Vec<(usize, u64, usize)>,
    roots: Vec<(Field, usize)>,
}

#[derive(Default)]
pub struct Survey {
    graphs: FxHashMap<LayoutId, Vec<Graph>>,
    /// The roots that are elements of an array.
    elements: FxHashSet<Field>,
    pub work: u64,
}

/// The offset that stands for all elements, if this one is in an array.
pub fn in_first_element(program: &Program, layout: LayoutId, offset: u64) -> Option<u64> {
    let Layout { size, arrays, .. } = &program.layouts[layout];
    let own = offset.checked_rem(*size)?;
    let inner = arrays.iter().find_map(|array| {
        let (within, size) = (own.checked_sub(array.offset)?, program.layouts[array.element].size);
        (within.checked_div(size)? < array.count?).then(|| array.offset + within % size)
    });
    inner.or((own != offset).then_some(own))
}

impl Survey {
    pub fn add(&mut self, machine: &Machine, state: &State) {
        let program = machine.program;
        let mut graphs: FxHashMap<LayoutId, Graph> = FxHashMap::default();
        let mut cells: FxHashMap<ObjectId, (LayoutId, usize)> = FxHashMap::default();
        for (id, object) in state.memory.iter().filter(|(_, it)| it.is_allocated() && it.is_one_record(program)) {
            let layout = object.layout.expect("a record has a type");
            let graph = graphs.entry(layout).or_default();
            cells.insert(id, (layout, graph.cells));
            graph.cells += 1;
        }
        for (id, object) in state.memory.iter().filter(|(_, it)| it.is_alive()) {
            for field in object.contents.variable_fields() {
                self.work += 1;
                let Some(&(layout, to)) = field.value.object().and_then(|target| cells.get(&target)) else { continue };
                let graph = graphs.get_mut(&layout).expect("each cell is in a graph");
                match (cells.get(&id), object.layout) {
                    (Some(&(own, from)), _) if own == layout => graph.links.push((from, field.offset, to)),
                    (_, Some(holder)) => {
                        let element = in_first_element(program, holder, field.offset);
                        let variable = anchor_at(machine, state, Home::Object(id));
                        let root =
                            (variable.map_or(Holder::Block(holder), Holder::Variable), element.unwrap_or(field.offset));
                        self.elements.extend(element.map(|_| root));
                        graph.roots.push((root, to));
                    }
                    _ => {}
                }
            }
        }
        for (depth, frame) in (1..).zip(&state.frames) {
            let needed = machine.flows.of(frame.function).needed(frame.pc, depth < state.frames.len());
            for (register, value) in frame.registers.enumerate().filter(|it| needed.contains(it.0)) {
                let Some(&(layout, to)) = value.object().and_then(|target| cells.get(&target)) else { continue };
                let field = (Holder::Variable(Anchor::Frame(frame.function)), register.0.into());
                graphs.get_mut(&layout).expect("each cell is in a graph").roots.push((field, to));
            }
        }
        graphs.into_iter().for_each(|(layout, graph)| self.graphs.entry(layout).or_default().push(graph));
    }

    /// The division that removes the most cycles, if any removes enough.
    pub fn plan(&mut self) -> Option<Plan> {
        let work = &mut self.work;
        let divisions = self.graphs.iter().filter_map(|(&layout, graphs)| Some((best_division(graphs, work)?, layout)));
        let ((_, links), layout) = divisions.max_by_key(|&((gain, _), layout)| (gain, layout))?;
        let roots = roots(&self.graphs[&layout], &links);
        let is_table = |side: Side| self.elements.iter().any(|root| roots.get(root) == Some(&side));
        let table = Side::BOTH.into_iter().find(|&side| is_table(side) && !is_table(side.other()));
        Some(Plan { layout, links, roots, table })
    }
}

fn best_division(graphs: &[Graph], work: &mut u64) -> Option<(usize, Vec<(u64, Side)>)> {
    let all_links = || graphs.iter().flat_map(|graph| &graph.links).map(|link| link.1);
    let mut offsets: Vec<u64> = all_links().collect();
    offsets.sort_unstable();
    offsets.dedup();
    if !(2..=MAX_LINKS).contains(&offsets.len()) {
        return None;
    }
    let is_among = |group: u32, offset: u64| offsets.binary_search(&offset).is_ok_and(|index| group >> index & 1 == 1);
    let mut cycles = |group: u32| -> usize {
        *work += all_links().count() as u64;
        graphs.iter().map(|graph| graph.cycles(|offset| is_among(group, offset))).sum()
    };
    let all = (1 << offsets.len()) - 1;
    let undivided = Some(cycles(all)).filter(|&count| count > 0)?;
    let (left, group) = (1..=all / 2).map(|group| (cycles(group) + cycles(all ^ group), group)).min()?;
    // The first side also gets what the cells own, so it had better be the one that more cells are in.
    let members = |group: u32| graphs.iter().map(|it| it.members(|offset| is_among(group, offset))).sum::<usize>();
    let first = if members(group) >= members(all ^ group) { group } else { all ^ group };
    let side = |&offset: &u64| (offset, if is_among(first, offset) { Side::First } else { Side::Second });
    let is_first = |offset| is_among(first, offset);
    let count = |of: &dyn Fn(&Graph) -> usize| graphs.iter().map(of).sum::<usize>();
    let crossings = count(&|graph| graph.crossings(is_first));
    let helps = (left + count(&Graph::convergences)) * LEAST_GAIN <= undivided && crossings * RARE > undivided;
    helps.then(|| (undivided - left, offsets.iter().map(side).collect()))
}

/// A root of a structure is there whenever that is, and at one of its ends.
fn roots(graphs: &[Graph], links: &[(u64, Side)]) -> FxHashMap<Field, Side> {
    #[derive(Default, Clone, Copy)]
    struct Sightings {
        all: usize,
        inside: usize,
        outside: usize,
    }
    let mut seen: FxHashMap<Field, [Sightings; 2]> = FxHashMap::default();
    let mut heaps_with = [0; 2];
    for side in Side::BOTH {
        let offsets: Vec<u64> = links.iter().filter(|link| link.1 == side).map(|link| link.0).collect();
        for graph in graphs.iter().filter(|graph| graph.links.iter().any(|link| offsets.contains(&link.1))) {
            heaps_with[side as usize] += 1;
            for &(field, cell) in &graph.roots {
                let sightings = &mut seen.entry(field).or_default()[side as usize];
                sightings.all += 1;
                let (is_target, own) = graph.degrees(cell, &offsets);
                sightings.inside += usize::from(is_target && own == offsets.len());
                sightings.outside += usize::from(!is_target && own == 0);
            }
        }
    }
    let side = |(field, sightings): (Field, [Sightings; 2])| {
        let judged_by = |count: fn(Sightings) -> usize| {
            Side::BOTH.into_iter().find(|&side| {
                let (own, other) = (sightings[side as usize], sightings[side.other() as usize]);
                2 * own.all > heaps_with[side as usize] && count(own) * other.all * LEAST_GAIN < count(other) * own.all
            })
        };
        // A cell without links may be outside a structure, but also alone in it.
        Some((field, judged_by(|it| it.inside).or(judged_by(|it| it.outside))?))
    };
    seen.into_iter().filter_map(side).collect()
}

impl Graph {
    /// How many links would have to go for the rest to be a forest. All between the same two cells count as one.
    fn cycles(&self, is_counted: impl Fn(u64) -> bool) -> usize {
        let links = self.links.iter().filter(|&&(from, offset, to)| from != to && is_counted(offset));
        let mut neighbours: Vec<(usize, usize)> = links.map(|&(from, _, to)| (from.min(to), from.max(to))).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        let mut parents: Vec<usize> = (0..self.cells).collect();
        let closes_cycle = |&(one, other): &(usize, usize)| {
            let [one, other] = [one, other].map(|mut cell| {
                while parents[cell] != cell {
                    (cell, parents[cell]) = (parents[cell], parents[parents[cell]]);
                }
                cell
            });
            parents[one] = other;
            one == other
        };
        neighbours.into_iter().filter(closes_cycle).count()
    }

    /// The links that share their target with another at the same offset, and are not answered by it. Pointers to an
    /// owner form no cycles, but no tree either.
    fn convergences(&self) -> usize {
        let pairs: FxHashSet<(usize, usize)> = self.links.iter().map(|link| (link.0, link.2)).collect();
        let one_way = || self.links.iter().filter(|link| !pairs.contains(&(link.2, link.0)));
        one_way().count() - FxHashSet::from_iter(one_way().map(|link| (link.1, link.2))).len()
    }

    /// The second side's links that do not just skip ahead along the first, to the next cell that is in both. A box can
    /// hide those that do, as in a skip list.
    fn crossings(&self, is_first: impl Fn(u64) -> bool) -> usize {
        let (firsts, seconds): (Vec<_>, Vec<_>) = self.links.iter().partition(|link| is_first(link.1));
        let next: FxHashMap<(usize, u64), usize> =
            firsts.iter().map(|&&(from, offset, to)| ((from, offset), to)).collect();
        let in_both: FxHashSet<usize> =
            seconds.iter().flat_map(|link: &&(usize, u64, usize)| [link.0, link.2]).collect();
        let offsets: FxHashSet<u64> = next.keys().map(|link| link.1).collect();
        let skips = |&(from, _, to): &(usize, u64, usize), offset: u64| {
            let ahead = std::iter::successors(Some(from), |&cell| next.get(&(cell, offset)).copied());
            ahead.skip(1).take(self.cells).find(|cell| in_both.contains(cell)) == Some(to)
        };
        seconds.iter().filter(|link| !offsets.iter().any(|&offset| skips(link, offset))).count()
    }

    fn members(&self, is_counted: impl Fn(u64) -> bool) -> usize {
        let mut is_member = vec![false; self.cells];
        for &(from, _, to) in self.links.iter().filter(|link| is_counted(link.1)) {
            (is_member[from], is_member[to]) = (true, true);
        }
        is_member.into_iter().filter(|&it| it).count()
    }

    /// Whether one of these links leads to a cell, and how many of its own lead to another.
    fn degrees(&self, cell: usize, offsets: &[u64]) -> (bool, usize) {
        let links = || self.links.iter().filter(|link| link.0 != link.2 && offsets.contains(&link.1));
        (links().any(|link| link.2 == cell), links().filter(|link| link.0 == cell).count())
    }
}
