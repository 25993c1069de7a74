//! A confirmed run that breaks the property.

use serde::Serialize;

use super::inputs::{self, Input};
use super::{Place, wording};
use crate::ir::Program;
use crate::outcome::{Counterexample, RunStep, StackEntry, StepKind, ViolationKind};

#[derive(Debug, Serialize)]
pub struct Violation {
    pub message: String,
    pub location: Place,
    pub block: Option<Block>,
    pub stack: Vec<Call>,
    pub inputs: Vec<Input>,
    /// For a leak, where a pointer that has left the block points.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stray_offset: Option<i64>,
    #[serde(skip)]
    pub kind: ViolationKind,
    #[serde(skip)]
    pub steps: Vec<Step>,
    #[serde(skip)]
    pub omits_steps: bool,
}

#[derive(Debug, Serialize)]
pub struct Block {
    variable: Option<String>,
    size: u64,
    created: Place,
    ended: Option<Place>,
    /// What it is to the user, if a generated driver made it.
    #[serde(skip)]
    argument: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Call {
    pub function: String,
    pub location: Place,
}

/// A call, a return or a branch on the way to the violation.
#[derive(Debug)]
pub struct Step {
    pub message: String,
    pub location: Place,
    /// How many of the user's functions are running, less one.
    pub depth: usize,
    pub kind: StepKind,
}

impl Violation {
    pub fn new(program: &Program, run: &Counterexample) -> Self {
        let place = |location| Place::new(location, program);
        let block = run.block.as_ref().map(|block| Block {
            variable: block.variable.clone(),
            size: block.size,
            created: place(block.created),
            ended: block.ended.map(place),
            argument: inputs::of_driver(program, block.created).map(str::to_owned),
        });
        Self {
            message: run.description.clone(),
            location: place(run.location),
            block,
            stack: stack(program, &run.stack),
            inputs: inputs::describe(program, &run.inputs),
            stray_offset: run.stray_offset,
            kind: run.kind,
            steps: run.steps.iter().filter_map(|step| Step::new(program, step)).collect(),
            omits_steps: run.omits_steps,
        }
    }

    /// What happens at its location.
    pub fn label(&self) -> &'static str {
        let was_freed = self.block.as_ref().is_some_and(|block| block.variable.is_none() && block.ended.is_some());
        match self.kind {
            ViolationKind::Deref => "invalid access",
            ViolationKind::Free if was_freed => "the block is freed again here",
            ViolationKind::Free => "invalid free",
            _ if self.stray_offset.is_some() => "the pointer leaves its block here",
            ViolationKind::MemTrack => "the last pointer to the block is lost here",
            ViolationKind::MemCleanup => "after this, the block is never freed",
            ViolationKind::UnreachCall => "this call is reached",
        }
    }

    /// Where the block began and ended.
    pub fn history(&self) -> Vec<(&Place, String)> {
        let Some(block) = &self.block else { return Vec::new() };
        let size = wording::count(block.size, "byte");
        let (created, ended) = match (&block.variable, &block.argument) {
            (Some(name), _) => {
                (format!("`{name}` ({size}) is declared here"), format!("the lifetime of `{name}` ends here"))
            }
            (_, Some(name)) => (format!("{name} ({size}) is passed in here"), "the block is freed here".to_owned()),
            _ => (format!("the block ({size}) is allocated here"), "the block is freed here".to_owned()),
        };
        std::iter::once((&block.created, created)).chain(block.ended.as_ref().map(|place| (place, ended))).collect()
    }
}

/// Without a generated driver, unless nothing else is running.
pub fn stack(program: &Program, entries: &[StackEntry]) -> Vec<Call> {
    let is_driver = |entry: &StackEntry| program.driver.is_some() && entry.function == program.entry;
    let calls = entries.iter().filter(|entry| entries.len() == 1 || !is_driver(entry)).map(|entry| {
        let function = if is_driver(entry) { program.chosen_entry } else { entry.function };
        Call { function: program.functions[function].name.clone(), location: Place::new(entry.location, program) }
    });
    calls.collect()
}

impl Step {
    fn new(program: &Program, &RunStep { location, depth, kind }: &RunStep) -> Option<Self> {
        let message = match kind {
            StepKind::Call(function) => format!("`{}` is called", program.functions[function].name),
            StepKind::Return => "the function returns".to_owned(),
            StepKind::Branch(Some(truth)) => format!("the condition is {truth}"),
            StepKind::Branch(None) => "a test is made".to_owned(),
        };
        let depth = depth.checked_sub(1 + usize::from(program.driver.is_some()))?;
        Some(Self { message, location: Place::new(location, program), depth, kind })
    }
}
