//! Linear relations between the integers that variables hold, the offsets and sizes of their arrays, and the lengths
//! of their lists.
//!
//! Each place where heaps are stored has one hull over these dimensions. A restored path starts with what the hull
//! says of its values, and a fork is dropped if that contradicts it.

mod dimension;
mod length;
mod linearise;

use std::rc::Rc;

use self::dimension::{Dimension, Reading};
use self::length::{Chain, StretchKey};
use self::linearise::Lineariser;
use super::domain::{Domain, Failure};
use super::path::Path;
use crate::interner::Interner;
use crate::linear::{Form, System, Variable};
use crate::semantics::Intent;
use crate::solver::TermId;

/// What a variable of a system stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Quantity {
    /// Its value, read as signed.
    Term(TermId),
    Dimension(Dimension),
    Stretch(StretchKey),
}

#[derive(Default)]
pub struct Vocabulary {
    quantities: Interner<Variable, Quantity>,
    chains: Vec<Chain>,
}

/// What a path knows beyond its constraints.
#[derive(Clone, Default)]
pub enum Relations {
    /// The search has no use for any.
    #[default]
    Ignored,
    /// Over dimensions, whose values are yet to be read.
    Stored(Rc<System>),
    /// Over terms and stretches.
    Known(Rc<System>),
}

impl Domain<'_> {
    /// Reads the dimensions of a path that has just been restored. Gives the paths that remain, in which more may have
    /// to be read.
    pub fn adopt_relations(&mut self, mut path: Path, stored: &System) -> Result<Vec<Path>, Failure> {
        let mut system = System::default();
        let mut values: Vec<(Variable, Form)> = Vec::new();
        for variable in stored.variables() {
            let Quantity::Dimension(dimension) = *self.vocabulary.quantities[variable] else {
                unreachable!("a hull has only dimensions")
            };
            match self.read_dimension(&mut path, dimension, &mut system) {
                Reading::Hidden(place) => return self.open(path, place, Intent::Read),
                Reading::Absent => {}
                Reading::Form(form) => values.push((variable, form)),
                Reading::Term(term) => values.push((variable, self.lineariser(&path, &mut system).value(term))),
            }
        }
        let value = |variable| values.iter().find(|known| known.0 == variable).map(|known| known.1.clone());
        let Some(read) = stored.clone().projected(|variable| value(variable).is_some(), &mut self.own_work) else {
            return Ok(Vec::new());
        };
        system.extend(read.substituted(|variable| value(variable).expect("the others are eliminated")));
        path.relations = Relations::Known(Rc::new(system));
        Ok(self.satisfies_relations(&path).then_some(path).into_iter().collect())
    }

    /// False if the path's relations contradict its constraints.
    pub fn satisfies_relations(&mut self, path: &Path) -> bool {
        self.system_of(path).is_none_or(|system| system.may_have_solution(&mut self.own_work))
    }

    /// What holds between the dimensions of a path. `None` if the path turns out not to exist.
    pub fn relate_dimensions(&mut self, path: &mut Path) -> Result<Option<System>, Failure> {
        let dimensions = self.dimensions(path)?;
        let mut system = self.system_of(path).unwrap_or_default();
        for dimension in dimensions {
            let value = match self.read_dimension(path, dimension, &mut system) {
                Reading::Hidden(_) | Reading::Absent => continue,
                Reading::Form(form) => form,
                Reading::Term(term) => self.lineariser(path, &mut system).value(term),
            };
            system.equate(&self.vocabulary.quantities.intern(Quantity::Dimension(dimension)).into(), &value);
        }
        let quantities = &self.vocabulary.quantities;
        Ok(system.projected(|variable| matches!(*quantities[variable], Quantity::Dimension(_)), &mut self.own_work))
    }

    /// The path's relations together with the linear part of its constraints.
    fn system_of(&mut self, path: &Path) -> Option<System> {
        let Relations::Known(known) = &path.relations else { return None };
        let mut system = System::clone(known);
        self.lineariser(path, &mut system).assume_constraints();
        Some(system)
    }

    fn lineariser<'a>(&'a mut self, path: &'a Path, system: &'a mut System) -> Lineariser<'a> {
        Lineariser {
            terms: &self.machine.terms,
            constraints: &path.state.constraints,
            quantities: &mut self.vocabulary.quantities,
            system,
            work: &mut self.own_work,
            values: Default::default(),
        }
    }
}
