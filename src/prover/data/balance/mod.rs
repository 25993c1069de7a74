//! Balanced trees: how the heights of a cell's subtrees differ, which no finite automaton can follow.
//!
//! Each cell of a tree has a level, a natural number that no statement sees, and null has level zero. A mark on a cell
//! says by how much the level drops along one link. A heap stands for the states whose cells can be given such levels.
//! A mark holds as long as its link is not written, so the automata carry marks like any other selector.

mod levels;
mod tree;

use std::rc::Rc;

use self::levels::{Level, Levels};
use self::tree::{Target, Tree};
use super::{Abstraction, Settled, links};
use crate::automata::StateId;
use crate::forest::{Aspect, Edge, Forest, Label, Leaf, Node, Selector, Setback, Space};
use crate::id::Id;
use crate::prover::bridge::{Bridge, Home, Path, Snapshot, Summary};
use crate::semantics::{ObjectId, Place, State};

/// A greater drop is not marked. The trees that programs keep balanced have none, even while they are mended.
const MAX_DROP: u8 = 3;

#[derive(Default)]
pub struct Balance {
    trees: Vec<Tree>,
    /// How many of the forest's states are known to have no cell with two subtrees.
    unbranched_states: usize,
}

#[derive(Clone, Default)]
pub struct Ghosts {
    levels: Levels,
    of_cells: Vec<(ObjectId, Level)>,
    /// Of what a hidden link leads to, by its cell and offset. A link cannot change while it is hidden.
    behind: Vec<((ObjectId, u64), Level)>,
}

pub type Known = Rc<Ghosts>;

impl Abstraction for Balance {
    type Known = Known;
    type Stored = ();

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        known: &mut Known,
        snapshot: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        if tree::discover(&mut self.trees, bridge, &path.state) {
            return Err(Setback::Reconsidered);
        }
        let (ghosts, present) = (Rc::make_mut(known), bridge.forest.leaf(Leaf::Fact { holds: true }));
        for tree in self.trees.iter_mut().filter(|tree| tree.has_branches()) {
            let cell = |(node, home): (&Node, &Home)| match *home {
                Home::Object(cell) if bridge.kinds[node.kind].heap_layout() == Some(tree.layout) => Some(cell),
                _ => None,
            };
            let cells: Vec<ObjectId> = snapshot.heap.nodes.iter().zip(snapshot.homes.iter()).filter_map(cell).collect();
            let held = links::summarised_targets(bridge, &path.summary, |link| tree.marked.contains(link));
            let mut free = cells.clone();
            free.retain(|cell| !held.contains(cell));
            while let Some(cell) = free.pop() {
                ghosts.choose(tree, &path.state, cell, &mut free);
            }
            for cell in cells {
                let node = snapshot.homes.id_of(&Home::Object(cell)).expect("a cell has a node");
                let node = &mut snapshot.heap.nodes[node];
                if tree.children.iter().any(|&link| is_forgotten(bridge, node, link)) {
                    continue;
                }
                for link in tree.children.clone() {
                    match ghosts.drop_along(tree, &path.state, cell, link).map(u8::try_from) {
                        Some(Ok(bytes @ ..=MAX_DROP)) => {
                            let mark = Selector { space: Space::Level, offset: link, bytes, aspect: Aspect::Value };
                            node.add(Edge::plain(mark, present));
                        }
                        drop => tree.is_lopsided |= drop.is_some(),
                    }
                }
            }
        }
        Ok(Some(()))
    }

    fn restore(&mut self, _: &mut Bridge, _: &mut Path, (): &()) -> Known {
        Known::default()
    }

    fn settle(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known) -> Settled {
        let ghosts = Rc::make_mut(known);
        let mut is_possible = true;
        for (home, mark) in path.marks.extract_if(.., |(_, mark)| mark.space == Space::Level) {
            let Home::Object(cell) = home else { unreachable!("only a cell has a level") };
            let (own, below) = (ghosts.of_cell(cell), ghosts.levels.unknown());
            is_possible &= ghosts.levels.equate(own, below.raised(mark.bytes));
            ghosts.behind.push(((cell, mark.offset), below));
        }
        for entry @ ((cell, link), level) in std::mem::take(&mut ghosts.behind) {
            let tree = self.trees.iter().find(|tree| tree.has_restored(&path.state, cell));
            let actual = match tree.map_or(Target::Other, |tree| tree.follow(&path.state, cell, link)) {
                Target::Null => Level::ZERO,
                Target::Cell(child) => ghosts.of_cell(child),
                Target::Hidden => {
                    ghosts.behind.push(entry);
                    continue;
                }
                Target::Other => continue,
            };
            is_possible &= ghosts.levels.equate(level, actual);
        }
        if !is_possible {
            return Settled::Impossible;
        }
        // A child whose box is open is free to get another level.
        let bytes = bridge.machine.program.data_model.pointer_bytes();
        let boxed = ghosts.behind.iter().find(|it| leads_to_node(bridge, &path.summary, it.0));
        boxed.map_or(Settled::Done, |&((object, offset), _)| Settled::Needs(Place::Field { object, offset, bytes }))
    }
}

impl Balance {
    /// Whether any search has met a tree.
    pub fn has_use(&mut self, forest: &Forest) -> bool {
        let mut unseen = self.unbranched_states..forest.state_count();
        let first = unseen.find(|&state| forest.branches(StateId::from_index(state)));
        self.unbranched_states = first.unwrap_or(forest.state_count());
        first.is_some()
    }

    pub fn is_promising(&self) -> bool {
        self.trees.iter().any(|tree| tree.has_tags() && !tree.is_lopsided)
    }

    /// Whether the program lets all its trees grow as they like.
    pub fn is_futile(&self) -> bool {
        let mut trees = self.trees.iter().filter(|tree| tree.has_branches());
        trees.clone().next().is_some() && trees.all(|tree| tree.is_lopsided)
    }
}

impl Ghosts {
    fn of_cell(&mut self, cell: ObjectId) -> Level {
        self.of_cells.iter().rfind(|it| it.0 == cell).map(|it| it.1).unwrap_or_else(|| {
            let level = self.levels.unknown();
            self.of_cells.push((cell, level));
            level
        })
    }

    fn below(&mut self, tree: &Tree, state: &State, cell: ObjectId, link: u64) -> Option<Level> {
        match tree.follow(state, cell, link) {
            Target::Null => Some(Level::ZERO),
            Target::Cell(child) => Some(self.of_cell(child)),
            Target::Hidden => self.behind.iter().find(|it| it.0 == (cell, link)).map(|it| it.1),
            Target::Other => None,
        }
    }

    fn drop_along(&mut self, tree: &Tree, state: &State, cell: ObjectId, link: u64) -> Option<i32> {
        let (own, below) = (self.of_cell(cell), self.below(tree, state, cell, link)?);
        self.levels.difference(own, below)
    }

    /// Makes a cell's level its height, after those of its children. Any level is sound for a cell that is `free`, which
    /// no summarised mark speaks of.
    fn choose(&mut self, tree: &Tree, state: &State, cell: ObjectId, free: &mut Vec<ObjectId>) -> Option<()> {
        for &link in &tree.children {
            if let Target::Cell(child) = tree.follow(state, cell, link)
                && let Some(index) = free.iter().position(|&it| it == child)
            {
                self.choose(tree, state, free.swap_remove(index), free);
            }
        }
        let below: Vec<Level> = tree.children.iter().filter_map(|&link| self.below(tree, state, cell, link)).collect();
        self.of_cells.push((cell, self.levels.greatest(&below)?.raised(tree.weight(state, cell)?)));
        Some(())
    }
}

/// What a pointer, or the box that starts with it, is attached to.
fn label_at<'b>(bridge: &'b Bridge, node: &Node, link: u64) -> Option<&'b Label> {
    let is_link = |selector: Selector| (selector.space, selector.offset) == (Space::Memory, link);
    let edge = node.edges.iter().find(|edge| is_link(edge.link.selector))?;
    bridge.forest.only_label(*edge.targets.first()?)
}

fn leads_to_node(bridge: &Bridge, summary: &Summary, (cell, link): (ObjectId, u64)) -> bool {
    let node = summary.homes.id_of(&Home::Object(cell));
    matches!(node.and_then(|node| label_at(bridge, &summary.heap.nodes[node], link)), Some(Label::Reference(_)))
}

/// Whether a pointer has been given up as stale.
fn is_forgotten(bridge: &Bridge, node: &Node, link: u64) -> bool {
    matches!(label_at(bridge, node, link), Some(Label::Leaf(Leaf::Int(_))))
}
