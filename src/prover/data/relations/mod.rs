//! Linear relations between the integers that variables hold, the offsets, sizes and segments of their arrays, and the
//! lengths of their lists.
//!
//! Each case at each point has one hull over these dimensions. A restored path starts with what the hull says of its
//! values, and the side of a fork is dropped if that contradicts it.

mod call;
mod dimension;
mod extent;
mod legs;
mod length;
mod linearise;
mod outside;
mod pointers;
mod product;
mod vocabulary;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::dimension::{Flags, Reading};
pub use self::extent::Extent;
use self::linearise::{Linear, Lineariser};
pub use self::outside::Outside;
pub use self::vocabulary::CaseId;
use self::vocabulary::{Aspect, Chain, Lasting, Passing, Vocabulary, is_lasting};
use super::{Abstraction, Lattice, Settled};
use crate::forest::{Heap, Setback};
use crate::linear::{Form, Hull, Pace, System, Variable};
use crate::prover::bridge::{Bridge, Home, Path, Snapshot};

/// A kernel of an algorithm has fewer.
const MANY_DIMENSIONS: usize = 28;

#[derive(Default)]
pub struct Relations {
    vocabulary: Vocabulary,
    chains: Vec<Chain>,
    flags: Flags,
    /// Whether some sum or product may have wrapped, since that was last asked.
    doubts_wrapping: bool,
    /// Whether lists that share cells have a dimension for each of their legs.
    pub measures_legs: bool,
    /// A hasty search measures no lists.
    pub pace: Pace,
    /// Whether some state has had many dimensions, with segments among them.
    pub is_large: bool,
}

/// Its system may have variables besides the lasting ones, for which some values exist.
#[derive(Clone)]
pub struct Stored {
    pub case: CaseId,
    system: Rc<System>,
    pace: Pace,
}

#[derive(Clone, Default)]
pub struct Known {
    /// Over dimensions, whose values are yet to be read.
    restored: Option<Rc<System>>,
    linear: Rc<Linear>,
    /// The pairs of dimensions whose products it was restored with.
    factors: Vec<(Variable, Variable)>,
}

pub struct Growing {
    case: CaseId,
    hull: Hull,
}

impl Default for Stored {
    fn default() -> Self {
        Self { case: CaseId(0), system: Rc::default(), pace: Pace::default() }
    }
}

impl Stored {
    /// This one must have only lasting variables.
    pub fn includes(&self, other: &Self, work: &mut u64) -> bool {
        *self.system == System::default() || self.system.includes(&mut other.system.solver(work), work)
    }
}

impl Lattice<Stored> for Growing {
    fn of(stored: Stored, work: &mut u64) -> Self {
        let system =
            Rc::unwrap_or_clone(stored.system).projected(is_lasting, work).unwrap_or_else(System::contradiction);
        Self { case: stored.case, hull: Hull::new(system, stored.pace, work) }
    }

    fn join(&mut self, other: &Stored, widen: bool, work: &mut u64) -> bool {
        self.hull.include(&other.system, is_lasting, widen, work)
    }

    fn stored(&self) -> Stored {
        Stored { case: self.case, system: Rc::new(self.hull.system().clone()), ..Stored::default() }
    }
}

impl Abstraction for Relations {
    type Known = Known;
    type Stored = Stored;

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        known: &mut Known,
        snapshot: &mut Snapshot,
    ) -> Result<Option<Stored>, Setback> {
        length::discover_chains(&mut self.chains, bridge.machine.program, &path.state)?;
        let mut case = match self.pace {
            Pace::Thorough => self.flags.of(&mut self.vocabulary, &bridge.machine, path),
            Pace::Hasty => Vec::new(),
        };
        let mut readings = Vec::new();
        let chains = if snapshot.has_forgotten { &[][..] } else { &self.chains };
        let mut dimensions = dimension::all(&mut self.vocabulary, chains, bridge, path, snapshot.crosses_call);
        let has = |variable, test: fn(Aspect) -> bool| matches!(self.vocabulary.as_lasting(variable), Some(Lasting::Dimension(it)) if test(it.aspect));
        self.is_large |=
            dimensions.len() > MANY_DIMENSIONS && dimensions.iter().any(|&it| has(it, |it| it == Aspect::Shape));
        dimensions.retain(|&it| self.pace == Pace::Thorough || !has(it, |it| matches!(it, Aspect::Length(_))));
        // Either side of a call sees only some of the pointers, and so other junctions.
        for &chain in chains.iter().filter(|_| self.measures_legs && !snapshot.crosses_call) {
            let web = legs::web(&mut self.vocabulary, &dimensions, chain);
            let legs = legs::read(&mut self.vocabulary, bridge, path, web, &mut known.linear).ok();
            let legs = legs.filter(|legs| legs.iter().any(|leg| leg.next.is_some()));
            for (index, leg) in legs.into_iter().flatten().enumerate() {
                let variable = self.vocabulary.lasting(Lasting::Leg(web, index));
                case.push((variable, leg.next.map(|next| next as u64)));
                readings.push((variable, Reading::Form(leg.cells)));
            }
        }
        for variable in dimensions {
            let reading = self.read(bridge, path, variable, known);
            if let Reading::Shape(object) = reading {
                let node = snapshot.homes.id_of(&Home::Object(object));
                case.push((variable, node.map(|node| snapshot.heap.nodes[node].kind.0.into())));
            }
            if let (Reading::Term(..) | Reading::Form(_), Some(Lasting::Dimension(dimension))) =
                (&reading, self.vocabulary.as_lasting(variable))
            {
                case.extend(matches!(dimension.aspect, Aspect::Offset | Aspect::Size).then_some((variable, None)));
                readings.push((variable, reading));
            }
        }
        let factors = known.factors.clone();
        let mut lineariser = self.lineariser(bridge, path, known);
        let mut values: Vec<(Variable, Form)> =
            readings.into_iter().filter_map(|(variable, it)| Some((variable, it.form(&mut lineariser)?))).collect();
        if !lineariser.catch_up() {
            return Ok(None);
        }
        values.extend(product::of_dimensions(&mut lineariser, &values, factors));
        self.doubts_wrapping |= known.linear.may_have_wrapped();
        let mut system = known.linear.system.clone();
        values.iter().for_each(|(variable, value)| system.equate(&(*variable).into(), value));
        Ok(Some(Stored { case: self.vocabulary.cases.intern(case), system: Rc::new(system), pace: self.pace }))
    }

    fn restore(&mut self, _: &mut Bridge, _: &mut Path, stored: &Stored) -> Known {
        Known { restored: Some(stored.system.clone()), ..Known::default() }
    }

    fn settle(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known) -> Settled {
        if let Some(stored) = known.restored.clone() {
            match self.adopt(bridge, path, known, &stored) {
                Settled::Done => known.restored = None,
                other => return other,
            }
        }
        let is_possible = self.lineariser(bridge, path, known).catch_up();
        self.doubts_wrapping |= known.linear.may_have_wrapped();
        if is_possible { Settled::Done } else { Settled::Impossible }
    }

    fn materialise(&mut self, bridge: &Bridge, before: &Heap, after: &Heap, known: &mut Known) {
        for variable in known.linear.system.variables() {
            if let Some(Passing::Stretch(key)) = self.vocabulary.as_passing(variable) {
                length::split(bridge, &mut self.vocabulary, (variable, key), [before, after], &mut known.linear);
            }
        }
    }

    /// Leaves out that values fit their types.
    fn describe(&self, _: &Bridge, stored: &Stored) -> Vec<String> {
        const TYPE_BOUND: i128 = 1 << 24;
        let side = |row: &Form, sign: i128| {
            let term = |(variable, factor): (Variable, i128)| match (factor * sign, self.name(variable)) {
                (1, name) => name,
                (factor, name) => format!("{factor}*{name}"),
            };
            let mut terms: Vec<String> = row.terms().filter(|term| term.1 * sign > 0).map(term).collect();
            let constant = (row.constant_part() * sign).max(0);
            terms.extend((constant > 0 || terms.is_empty()).then(|| constant.to_string()));
            terms.join(" + ")
        };
        let describe = |row: Form| match stored.system.states(&row.negated()) {
            true => (row.terms().next()?.1 < 0).then(|| format!("{} = {}", side(&row, -1), side(&row, 1))),
            false => Some(format!("{} <= {}", side(&row, -1), side(&row, 1))),
        };
        stored.system.rows().filter(|row| row.constant_part().abs() < TYPE_BOUND).filter_map(describe).collect()
    }
}

impl Relations {
    /// Whether an equation ties an integer to the length of a list.
    pub fn counts_cells(&self, Stored { system, .. }: &Stored) -> bool {
        let has = |row: &Form, test: fn(Aspect) -> bool| {
            row.terms().any(
                |term| matches!(self.vocabulary.as_lasting(term.0), Some(Lasting::Dimension(it)) if test(it.aspect)),
            )
        };
        system.rows().any(|row| {
            has(&row, |it| matches!(it, Aspect::Length(_)))
                && has(&row, |it| matches!(it, Aspect::Value(_)))
                && system.states(&row.negated())
        })
    }

    pub fn take_doubt_of_wrapping(&mut self) -> bool {
        std::mem::take(&mut self.doubts_wrapping)
    }

    /// Gives the dimensions of a path that has just been restored their relations.
    fn adopt(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known, stored: &System) -> Settled {
        let mut variables = stored.variables();
        for variable in stored.variables() {
            if let Some(&Lasting::Product(one, other)) = self.vocabulary.as_lasting(variable) {
                variables.extend([one, other]);
                known.factors.extend(Some((one, other)).filter(|pair| !known.factors.contains(pair)));
            }
        }
        let mut readings = Vec::new();
        for &variable in &variables {
            match self.read(bridge, path, variable, known) {
                Reading::Hidden(place) => return Settled::Needs(place),
                reading => readings.push((variable, reading)),
            }
        }
        let mut lineariser = self.lineariser(bridge, path, known);
        let mut values: FxHashMap<Variable, Form> =
            readings.into_iter().filter_map(|(variable, it)| Some((variable, it.form(&mut lineariser)?))).collect();
        for variable in variables {
            if let Some(&Lasting::Product(one, other)) = lineariser.vocabulary.as_lasting(variable) {
                let product = values
                    .get(&one)
                    .zip(values.get(&other))
                    .and_then(|(one, other)| product::multiply(&mut lineariser, one, other));
                values.extend(product.map(|product| (variable, product)));
            }
        }
        let Some(read) = stored.clone().projected(|variable| values.contains_key(&variable), lineariser.work) else {
            return Settled::Impossible;
        };
        lineariser.system().extend(read.substituted(|variable| values[&variable].clone()));
        Settled::Done
    }

    fn read(&mut self, bridge: &mut Bridge, path: &mut Path, variable: Variable, known: &mut Known) -> Reading {
        match self.vocabulary.as_lasting(variable).cloned() {
            Some(Lasting::Dimension(dimension)) => {
                dimension::read(&mut self.vocabulary, bridge, path, &dimension, &mut known.linear)
            }
            Some(Lasting::AtEntry(_)) => Reading::Form(variable.into()),
            Some(Lasting::Leg(web, index)) => {
                match legs::read(&mut self.vocabulary, bridge, path, web, &mut known.linear) {
                    Ok(legs) => legs.into_iter().nth(index).map_or(Reading::Absent, |leg| Reading::Form(leg.cells)),
                    Err(reading) => reading,
                }
            }
            _ => Reading::Absent,
        }
    }

    fn lineariser<'a>(&'a mut self, bridge: &'a mut Bridge, path: &'a Path, known: &'a mut Known) -> Lineariser<'a> {
        let linear = Rc::make_mut(&mut known.linear);
        Lineariser::new(
            &bridge.machine.terms,
            &path.state.constraints,
            &mut self.vocabulary,
            linear,
            &mut bridge.own_work,
        )
    }

    fn name(&self, variable: Variable) -> String {
        match self.vocabulary.as_lasting(variable) {
            Some(&Lasting::Product(one, other)) => format!("{}*{}", self.name(one), self.name(other)),
            Some(&Lasting::AtEntry(dimension)) => format!("old({})", self.name(dimension)),
            Some(&Lasting::Leg(web, index)) => {
                let pointers = &self.vocabulary.webs[web].pointers;
                match pointers.get(index) {
                    Some(&length) => self.name(length).replacen("length", "leg", 1),
                    None => format!("leg(junction {})", index - pointers.len() + 1),
                }
            }
            _ => self.vocabulary.names.get(&variable).map_or("?", String::as_str).to_owned(),
        }
    }
}
