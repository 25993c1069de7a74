//! Lockstep against the general interpreter, which runs each lane alone.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Lockstep;
use super::column::{Column, Span};
use crate::semantics::fast::tests::translate;
use crate::semantics::{Event, Machine, Mode, Options, State};
use crate::settings::{DataModel, Property, Rules};
use crate::solver::{Ranges, TermId};

/// Runs up to a fork, and gives the newest symbol of its condition.
fn next_fork(machine: &mut Machine, state: &mut State) -> Option<TermId> {
    let Event::Fork(condition) = machine.run(state, 10_000) else { return None };
    machine.terms.symbols(condition).into_iter().max()
}

fn with_values(machine: &Machine, state: &State, symbol: TermId, low: u128, high: u128) -> Option<State> {
    let (mut state, values) = (state.clone(), Ranges::from_unsigned(machine.terms.bits(symbol), low, high));
    state.constraints.restrict(&machine.terms, symbol, values).then_some(state)
}

/// Takes some side of each further fork.
fn is_safe(machine: &mut Machine, mut state: State) -> bool {
    loop {
        let event = machine.run(&mut state, u64::MAX);
        match machine.audit(&mut state, event) {
            Event::Paused | Event::StatementEnd => {}
            Event::Fork(condition)
                if state.constraints.assume(&machine.terms, condition, state.clock.is_multiple_of(2)) => {}
            event => return matches!(event, Event::End(_) | Event::Fork(_)),
        }
    }
}

#[test]
fn finds_exactly_the_safe_lanes_of_the_exercise() {
    const PARTS: u128 = 5;
    let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src/semantics/fast/lockstep/exercise.c"));
    for data_model in [DataModel::Lp64, DataModel::Ilp32] {
        let (program, rules) = (translate(path, data_model).expect("valid C"), Rules::new(Property::MemSafety));
        let machine = &mut Machine::new(&program, &rules, Options::new(Mode::Exact));
        let mut start = machine.start();
        let choice = next_fork(machine, &mut start).expect("the part is an input");
        for part in 0..PARTS {
            let mut state = with_values(machine, &start, choice, part, part).unwrap();
            let symbol = next_fork(machine, &mut state).expect("the lane is an input");
            let safe = Lockstep::new(machine, &state, symbol).unwrap().advance(machine, 1 << 30).unwrap();
            for lane in 0..256 {
                let alone = with_values(machine, &state, symbol, lane, lane).unwrap();
                assert_eq!(safe.contains(lane), is_safe(machine, alone), "lane {lane} of part {part}, {data_model:?}");
            }
            assert!((40..200).contains(&safe.count()), "part {part} has {} safe lanes", safe.count());
        }
    }
}

#[test]
fn finds_only_safe_lanes_in_the_tasks() {
    let mut lanes = 0;
    let tasks = glob::glob(concat!(env!("CARGO_MANIFEST_DIR"), "/sv-tests/**/*.c")).unwrap().flatten();
    for (index, path) in tasks.enumerate() {
        let Some(program) = translate(&path, [DataModel::Lp64, DataModel::Ilp32][index % 2]) else { continue };
        let rules = Rules::new(Property::MemSafety);
        let machine = &mut Machine::new(&program, &rules, Options::new(Mode::Exact));
        let mut state = machine.start();
        let Some(symbol) = next_fork(machine, &mut state) else { continue };
        let Some(state) = with_values(machine, &state, symbol, 0, 39) else { continue };
        let safe = Lockstep::new(machine, &state, symbol).and_then(|mut lockstep| lockstep.advance(machine, 100_000));
        for lane in safe.iter().flat_map(Ranges::values) {
            let alone = with_values(machine, &state, symbol, lane, lane);
            assert!(alone.is_none_or(|alone| is_safe(machine, alone)), "lane {lane} of {path:?}");
            lanes += 1;
        }
    }
    assert!(lanes > 500, "only {lanes} lanes were found safe");
}

#[test]
fn takes_linear_work_to_fill_and_empty_a_table() {
    let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/sv-tests/paths/table-of-any-count.c"));
    let (program, rules) = (translate(path, DataModel::Lp64).expect("valid C"), Rules::new(Property::MemSafety));
    let machine = &mut Machine::new(&program, &rules, Options::new(Mode::Exact));
    let mut start = machine.start();
    let symbol = next_fork(machine, &mut start).expect("the count is an input");
    let [few, many] = [500, 4000].map(|most| {
        let state = with_values(machine, &start, symbol, 1, most).unwrap();
        let mut lockstep = Lockstep::new(machine, &state, symbol).unwrap();
        assert_eq!(lockstep.advance(machine, 1 << 30).map(|safe| safe.count()), Some(most));
        lockstep.work()
    });
    assert!(many < 10 * few, "eight times the items took {many} instead of {few}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_column_behaves_like_an_array(edits in prop::collection::vec((0..40u32, 1..12u32, any::<[Option<bool>; 3]>()), 0..30)) {
        let of_array = |items: &[Option<bool>]| -> Column<bool> {
            (0..).zip(items).filter_map(|(lane, item)| Some((Span::single(lane), (*item)?))).collect()
        };
        let (mut column, mut expected) = (Column::default(), [None; 52]);
        for (start, width, pattern) in edits {
            let new: [_; 52] = std::array::from_fn(|lane| pattern[lane / 4 % 3]);
            column.assign_span(Span { start, end: start + width }, &of_array(&new));
            let lanes = start as usize..(start + width) as usize;
            expected[lanes.clone()].copy_from_slice(&new[lanes]);
            prop_assert_eq!(&column, &of_array(&expected));
        }
    }
}
