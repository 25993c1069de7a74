//! The values that a mark compares, named so that they can be found again in any state.

use super::keys::{KeyId, Keys};
use crate::forest::{Outcomes, Selector, Space};
use crate::id::Id;
use crate::ir::{LayoutId, Program, Register, RegisterInfo, Scalar};
use crate::prover::bridge::measure::Anchor;

pub type Variable = (Anchor, Selector);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Integer(Variable),
    /// Of the cell that a variable points to, or else of the one that has the mark.
    Cell(Option<Variable>, KeyId, Part),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Key,
    Own(Ghost),
    /// Of the cell that the link at this offset points to.
    Linked(u64, Ghost),
}

/// A value that each cell is imagined to have beside its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ghost {
    /// The key, as the cells that point to this one know it.
    Rank,
    /// The bounds that the cells above this one put on the keys of its subtree.
    Low,
    High,
}

impl Ghost {
    /// How the keys within a bound compare with it, unless they equal it.
    pub fn inward(self) -> Outcomes {
        match self {
            Self::Rank => Outcomes::EQUAL,
            Self::Low => Outcomes::GREATER,
            Self::High => Outcomes::LESS,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Rank => Self::Rank,
            Self::Low => Self::High,
            Self::High => Self::Low,
        }
    }
}

enum Declaration<'p> {
    Register(&'p RegisterInfo),
    Field(&'p Option<String>, Option<&'p Scalar>),
}

fn declaration(program: &Program, (anchor, selector): Variable) -> Declaration<'_> {
    let (name, layout) = match anchor {
        Anchor::Frame(function) => {
            debug_assert_eq!(selector.space, Space::Register);
            let register = Register::from_index(selector.offset as usize);
            return Declaration::Register(&program.body(function).registers[register]);
        }
        Anchor::Local(function, local) => {
            let local = &program.body(function).locals[local];
            (&local.name, local.layout)
        }
        Anchor::Global(global) => (&program.globals[global].name, program.globals[global].layout),
    };
    Declaration::Field(name, scalar(program, layout, selector.offset))
}

fn scalar(program: &Program, layout: LayoutId, offset: u64) -> Option<&Scalar> {
    program.layouts[layout].scalars.iter().find(|scalar| scalar.offset == offset)
}

pub fn is_signed(program: &Program, variable: Variable) -> bool {
    match declaration(program, variable) {
        Declaration::Register(info) => !info.is_unsigned,
        Declaration::Field(_, scalar) => scalar.is_none_or(|scalar| !scalar.is_unsigned),
    }
}

impl Operand {
    pub fn name(self, program: &Program, keys: &Keys) -> String {
        let variable = |variable| match declaration(program, variable) {
            Declaration::Register(info) => info.name.clone().unwrap_or("?".to_owned()),
            Declaration::Field(name, scalar) => {
                let path = scalar.map_or("", |scalar| &scalar.path);
                let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
                format!("{}{dot}{path}", name.as_deref().unwrap_or("?"))
            }
        };
        let (pointer, key, part) = match self {
            Self::Integer(integer) => return variable(integer),
            Self::Cell(pointer, key, part) => (pointer.map(variable), &keys.all[key], part),
        };
        let field = |offset| scalar(program, key.layout, offset).map_or("?", |scalar| &scalar.path);
        let (link, ghost) = match part {
            Part::Key => (None, None),
            Part::Own(ghost) => (None, Some(ghost)),
            Part::Linked(link, ghost) => (Some(field(link)), Some(ghost)),
        };
        let last = ghost.map_or(field(key.field.offset).to_owned(), |ghost| format!("{ghost:?}"));
        pointer.as_deref().into_iter().chain(link).chain([&*last]).collect::<Vec<_>>().join("->")
    }
}
