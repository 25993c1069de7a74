//! The fast path against the general interpreter, side by side on every program of `sv-tests/` and on some of its own.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use super::FastPath;
use crate::ir::Program;
use crate::outcome::{Input, InputSource};
use crate::semantics::{Digest, Event, Fill, Machine, Mode, Object, Options, Oracle, Script, State, Value};
use crate::settings::{DataModel, Property, Rules};
use crate::task::Task;
use crate::verification::{Verification, on_large_stack};

/// Small numbers that are seldom zero, so that loops go on.
#[derive(Debug)]
struct Dice(u64);

impl Oracle for Dice {
    fn answer(&self, input: &Input, index: usize) -> u128 {
        let chance = Digest::default().add(self.0).add(index as u64).value() % 12;
        if matches!(input.source, InputSource::Nondet(_)) { chance } else { 0 }
    }
}

/// An object's known bytes, however they are stored, and its other fields.
fn view(object: &Object) -> String {
    const MAX_SIZE: u64 = 1 << 13;
    let size = if let Value::Int(size) = object.size { size.min(MAX_SIZE) } else { MAX_SIZE };
    let (mut bytes, mut others) = (BTreeMap::new(), Vec::new());
    for field in object.contents.overlapping(0..size) {
        match field.value {
            Value::Int(number) => {
                bytes.extend((field.offset..field.end().min(size)).zip(u128::from(number).to_le_bytes()));
            }
            _ => others.push(format!("{field:?}")),
        }
    }
    for (range, fill) in object.contents.gaps(0..size) {
        match fill {
            Fill::Byte(byte) => bytes.extend(range.map(|offset| (offset, byte))),
            _ => others.push(format!("{range:?} {fill:?}")),
        }
    }
    let digest =
        bytes.iter().fold(&mut Digest::default(), |digest, (&offset, &byte)| digest.add(offset).add(byte)).value();
    let rest = Object { contents: Object::new(object.kind, object.size, Fill::Uninit, 0).contents, ..object.clone() };
    format!("{rest:?} {digest} {others:?}")
}

/// Returns how many instructions the fast path ran. The clock starts late, so that numbers become dense.
fn compare(name: &str, program: &Program, mode: fn() -> Mode, steps: u64) -> u64 {
    let rules = Rules::new(Property::MemSafety);
    let [mut general, mut quick] = [(); 2].map(|()| Machine::new(program, &rules, Options::new(mode())));
    let mut fast = FastPath::new(program);
    let start = |machine: &mut Machine| State { clock: super::stretch::CLOCK_FOR_PACKING, ..machine.start() };
    let (mut expected, mut found) = (start(&mut general), start(&mut quick));
    let (end, mut fuel) = (expected.clock + steps, 1);
    while expected.clock < end {
        fuel = fuel * 3 % 1009;
        let events = [general.run(&mut expected, fuel), fast.run(&mut quick, &mut found, fuel)];
        let [left, right] = [(&events[0], &expected), (&events[1], &found)].map(|(event, state)| {
            format!("{event:?} at {} in {:?} with {:?}", state.clock, state.frames, state.extras)
        });
        assert_eq!(left, right, "{name}");
        match events[0] {
            Event::Paused | Event::StatementEnd => {}
            Event::Fork(condition) => {
                let is_possible = expected.constraints.assume(&general.terms, condition, fuel % 4 != 0);
                if !(found.constraints.assume(&quick.terms, condition, fuel % 4 != 0) && is_possible) {
                    break;
                }
            }
            _ => break,
        }
    }
    let [left, right] = [&expected, &found].map(|state| state.memory.iter().map(|(id, object)| (id, view(object))));
    left.zip(right).for_each(|(left, right)| assert_eq!(left, right, "{name}"));
    assert_eq!(expected.memory.count(), found.memory.count(), "{name}");
    assert_eq!(general.observations.entered, quick.observations.entered, "{name}");
    fast.fast_steps
}

pub fn translate(path: &Path, data_model: DataModel) -> Option<Program> {
    let mut task = Task::new(path);
    (task.data_model, task.time_limit) = (data_model, Duration::ZERO);
    on_large_stack(|| Verification::run(&task, &mut |_| {}).ok().map(|verification| verification.program))
}

#[test]
fn agrees_on_the_tasks() {
    let pattern = concat!(env!("CARGO_MANIFEST_DIR"), "/sv-tests/**/*.c");
    let mut fast_steps = 0;
    for (index, path) in glob::glob(pattern).unwrap().flatten().enumerate() {
        let Some(program) = translate(&path, [DataModel::Lp64, DataModel::Ilp32][index % 2]) else { continue };
        let name = path.to_string_lossy();
        fast_steps += compare(&name, &program, || Mode::Concrete(Script::Asked(Rc::new(Dice(1)))), 3000);
        fast_steps += compare(&name, &program, || Mode::Exact, 300);
    }
    assert!(fast_steps > 50_000, "only {fast_steps} instructions took the fast path");
}

#[test]
fn agrees_on_edge_cases_in_loops() {
    let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src/semantics/fast/exercise.c"));
    for data_model in [DataModel::Lp64, DataModel::Ilp32] {
        let program = translate(path, data_model).expect("the exercise is valid C");
        let fast_steps = compare("exercise.c", &program, || Mode::Concrete(Script::InOrder(Vec::new())), 1_000_000);
        assert!(fast_steps > 200_000, "only {fast_steps} instructions took the fast path");
    }
}
