//! Relations across a summarised call. The callee keeps the values that it began with, so that what holds at its end
//! can be linked to what the caller knew.

use std::rc::Rc;

use super::vocabulary::{Aspect, Dimension, Lasting, Passing, Root, Vocabulary, is_lasting};
use super::{Outside, Relations, Stored};
use crate::linear::{System, Variable};

/// Within a summarised call, the first frame is the caller's stub.
const STUB: usize = 0;
const CALLEE: usize = 1;

impl Relations {
    /// What the callee, whose frame is the last, starts with.
    pub fn enter_call(&mut self, caller: &Stored, callee: usize, work: &mut u64) -> Stored {
        let vocabulary = &mut self.vocabulary;
        let inner = |vocabulary: &mut Vocabulary, variable| {
            moved(vocabulary, variable, &|root| match root {
                Root::Frame(frame) => (frame == callee).then_some(Root::Frame(CALLEE)),
                Root::Local(..) => None,
                Root::Global(_) => Some(root),
            })
        };
        let mut system =
            renamed(&caller.system, |variable| inner(vocabulary, variable), work).unwrap_or_else(System::contradiction);
        for variable in system.variables() {
            if let Some(Lasting::Dimension(Dimension {
                aspect: Aspect::Value(_) | Aspect::Offset | Aspect::Length(_),
                ..
            })) = vocabulary.as_lasting(variable)
            {
                system.equate(&variable.into(), &vocabulary.lasting(Lasting::AtEntry(variable)).into());
            }
        }
        let case = vocabulary.cases[caller.case].clone();
        let case = case.iter().filter_map(|&(variable, flag)| Some((inner(vocabulary, variable)?, flag))).collect();
        Stored { case: vocabulary.cases.intern(case), system: Rc::new(system), pace: self.pace }
    }

    /// What the caller goes on with. `None` if this call cannot end in this way.
    pub fn leave_call(&mut self, caller: &Stored, exit: &Stored, outside: &Outside, work: &mut u64) -> Option<Stored> {
        let (vocabulary, callee) = (&mut self.vocabulary, outside.callee);
        let before = |vocabulary: &mut Vocabulary, variable| {
            if survives(vocabulary, variable, outside) {
                variable
            } else {
                vocabulary.passing(Passing::Before(variable))
            }
        };
        let mut system = renamed(&caller.system, |variable| Some(before(vocabulary, variable)), work)?;
        let outer = |variable| match vocabulary.as_lasting(variable) {
            Some(&Lasting::AtEntry(dimension)) => {
                let passed = |root| Some(if root == Root::Frame(CALLEE) { Root::Frame(callee) } else { root });
                moved(vocabulary, dimension, &passed).map(|dimension| before(vocabulary, dimension))
            }
            _ => moved(vocabulary, variable, &|root| {
                Some(if root == Root::Frame(STUB) { Root::Frame(callee - 1) } else { root })
            }),
        };
        system.extend(renamed(&exit.system, outer, work)?);
        Some(Stored { system: Rc::new(system.projected(is_lasting, work)?), ..Stored::default() })
    }
}

fn survives(vocabulary: &Vocabulary, variable: Variable, outside: &Outside) -> bool {
    match vocabulary.as_lasting(variable) {
        Some(Lasting::Dimension(dimension)) => outside.keeps(dimension),
        Some(&Lasting::Product(one, other)) => [one, other].iter().all(|&it| survives(vocabulary, it, outside)),
        other => matches!(other, Some(Lasting::AtEntry(_))),
    }
}

/// The same dimension, or product of two, at another root.
fn moved(vocabulary: &mut Vocabulary, variable: Variable, root: &impl Fn(Root) -> Option<Root>) -> Option<Variable> {
    let meaning = match vocabulary.as_lasting(variable)?.clone() {
        Lasting::Dimension(dimension) => Lasting::Dimension(Dimension { root: root(dimension.root)?, ..dimension }),
        Lasting::Product(one, other) => {
            Lasting::Product(moved(vocabulary, one, root)?, moved(vocabulary, other, root)?)
        }
        Lasting::AtEntry(_) | Lasting::Leg(..) => return None,
    };
    Some(vocabulary.lasting(meaning))
}

/// Forgets the variables that get no new name. `None` if there is no solution.
fn renamed(system: &System, mut name: impl FnMut(Variable) -> Option<Variable>, work: &mut u64) -> Option<System> {
    let names: Vec<_> =
        system.variables().into_iter().filter_map(|variable| Some((variable, name(variable)?))).collect();
    let find = |variable| names.iter().find(|known| known.0 == variable).map(|known| known.1);
    let kept = system.clone().projected(|variable| find(variable).is_some(), work)?;
    Some(kept.substituted(|variable| find(variable).expect("the others are eliminated").into()))
}
