//! The laws of systems, against all points of a small cube.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Form, Hull, Pace, System, Variable};

const SIDE: i128 = 3;

type Point = [i128; 3];

fn points() -> impl Iterator<Item = Point> {
    let side = || -SIDE..=SIDE;
    side().flat_map(move |x| side().flat_map(move |y| side().map(move |z| [x, y, z])))
}

fn value(form: &Form, point: Point) -> i128 {
    form.constant + (0..3).map(|index| form.coefficient(Variable(index)) * point[index as usize]).sum::<i128>()
}

fn solutions(rows: &[Form]) -> Vec<Point> {
    points().filter(|&point| rows.iter().all(|row| value(row, point) >= 0)).collect()
}

fn admits(system: &System, point: Point) -> bool {
    system.rows().all(|row| value(&row, point) >= 0)
}

fn system(rows: &[Form]) -> System {
    let mut system = System::default();
    (0..3).for_each(|index| system.confine(&Variable(index).into(), -SIDE, SIDE));
    rows.iter().for_each(|row| system.require(row.clone()));
    system
}

fn forms() -> impl Strategy<Value = Form> {
    (prop::array::uniform3(-3..=3i128), -6..=6i128).prop_map(|(factors, constant)| {
        let add = |sum: Form, (index, factor)| sum.plus_multiple(factor, &Variable(index).into()).unwrap();
        (0..).zip(factors).fold(Form::constant(constant), add)
    })
}

/// Some are equations.
fn rows() -> impl Strategy<Value = Vec<Form>> {
    let halves = |(form, is_equation): (Form, bool)| is_equation.then(|| form.negated()).into_iter().chain([form]);
    prop::collection::vec((forms(), prop::bool::weighted(0.3)), 0..4)
        .prop_map(move |rows| rows.into_iter().flat_map(halves).collect())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn bounds_and_projections_hold_of_every_solution(rows in rows(), form in forms()) {
        let system = system(&rows);
        let (low, high) = system.solver(&mut 0).bounds(&form, &mut 0);
        let projected = system.clone().projected(|variable| variable != Variable(1), &mut 0);
        for point in solutions(&rows) {
            prop_assert!(system.solver(&mut 0).may_have_solution());
            prop_assert!((low.unwrap()..=high.unwrap()).contains(&value(&form, point)));
            prop_assert!(admits(projected.as_ref().unwrap(), [point[0], 99, point[2]]));
        }
    }

    #[test]
    fn one_solver_bounds_many_forms_as_tightly_as_elimination(rows in rows(), forms in prop::collection::vec(forms(), 4)) {
        let mut solver = system(&rows).solver(&mut 0);
        for form in forms {
            let least = solver.least(&form, &mut 0).unwrap();
            prop_assert!(solutions(&rows).into_iter().all(|point| value(&form, point) >= least));
            // Over the rationals, some solution is below the next integer.
            let mut finer = System::default();
            let scaled = |row: Form| Form { constant: row.constant * 720_720, ..row };
            system(&rows).rows().for_each(|row| finer.require(scaled(row)));
            finer.require(scaled(form.negated().shifted(least)));
            prop_assert!(!solver.may_have_solution() || finer.projected(|_| false, &mut 0).is_some());
        }
    }

    #[test]
    fn a_hull_has_the_solutions_of_all_that_it_has_included(all in prop::collection::vec(rows(), 2..6), is_hasty: bool) {
        let mut hull = Hull::new(system(&all[0]), if is_hasty { Pace::Hasty } else { Pace::Thorough }, &mut 0);
        for rows in &all[1..] {
            hull.include(&system(rows), |_| true, true, &mut 0);
        }
        prop_assert!(all.iter().flat_map(|rows| solutions(rows)).all(|point| admits(hull.system(), point)));
    }
}

#[test]
fn a_hull_finds_the_line_through_a_loop_s_states() {
    let [index, offset] = [Variable(0), Variable(1)].map(Form::from);
    let lap = |count: i128| {
        let mut system = System::default();
        system.confine(&index, count, count);
        system.confine(&offset, 4 * count + 1, 4 * count + 1);
        system
    };
    let mut hull = Hull::new(lap(0), Pace::Hasty, &mut 0);
    assert!((1..).any(|count| !hull.include(&lap(count), |_| true, true, &mut 0)));
    assert_eq!(
        hull.system().solver(&mut 0).bounds(&offset.plus_multiple(-4, &index).unwrap(), &mut 0),
        (Some(1), Some(1))
    );
}
