//! The laws of the order's parts, against every way of giving a few points values.

use proptest::prelude::*;

use super::network::{Existence, Network, Point};
use crate::forest::{Comparisons, OperandId, Outcomes};

const POINTS: usize = 4;

/// `None` for a point that does not exist.
type Values = [Option<usize>; POINTS];
type Constraint = (usize, usize, Outcomes);

fn all_values() -> impl Iterator<Item = Values> {
    let choices = POINTS + 1;
    (0..choices.pow(POINTS as u32))
        .map(move |code| std::array::from_fn(|point| (code / choices.pow(point as u32) % choices).checked_sub(1)))
}

fn outcome(a: usize, b: usize) -> Outcomes {
    [Outcomes::LESS, Outcomes::EQUAL, Outcomes::GREATER][(a.cmp(&b) as i8 + 1) as usize]
}

fn holds(values: &Values, &(a, b, outcomes): &Constraint) -> bool {
    values[a].zip(values[b]).is_none_or(|(a, b)| outcomes.allows(outcome(a, b)))
}

fn outcomes() -> impl Strategy<Value = Outcomes> {
    use Outcomes as O;
    let sets = [O::LESS, O::AT_MOST, O::AT_MOST, O::EQUAL, O::AT_LEAST, O::GREATER, O::LESS | O::GREATER, O::NONE];
    proptest::sample::select(sets.to_vec())
}

fn constraints() -> impl Strategy<Value = Vec<Constraint>> {
    prop::collection::vec((0..POINTS, 1..POINTS, outcomes()).prop_map(|(a, gap, it)| (a, (a + gap) % POINTS, it)), 0..6)
}

fn network(is_certain: [bool; POINTS], constraints: &[Constraint]) -> Network {
    let mut network = Network::default();
    for is_certain in is_certain {
        network.add(if is_certain { Existence::Certain } else { Existence::Doubtful });
    }
    constraints.iter().for_each(|&(a, b, outcomes)| network.constrain(point(a), point(b), outcomes));
    network
}

fn point(index: usize) -> Point {
    Point(index as u32)
}

fn models(is_certain: [bool; POINTS], constraints: &[Constraint]) -> Vec<Values> {
    let exists = |values: &Values| values.iter().zip(is_certain).all(|(value, must)| value.is_some() || !must);
    all_values().filter(|values| exists(values) && constraints.iter().all(|it| holds(values, it))).collect()
}

fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..POINTS).flat_map(|a| (0..POINTS).map(move |b| (a, b)))
}

fn mark() -> impl Strategy<Value = Comparisons> {
    let id = |index: usize| OperandId(index as u32);
    (prop::collection::vec(0..POINTS, 0..2), constraints()).prop_map(move |(absent, mut pairs)| {
        pairs.retain(|&(a, b, _)| a < b);
        pairs.sort_unstable();
        pairs.dedup_by_key(|it| (it.0, it.1));
        Comparisons::new(absent.into_iter().map(id).collect(), pairs.into_iter().map(|(a, b, it)| (id(a), id(b), it)))
    })
}

fn describes(mark: &Comparisons, values: &Values) -> bool {
    mark.absent().iter().all(|id| values[id.0 as usize].is_none())
        && mark.pairs().iter().all(|&(a, b, outcomes)| holds(values, &(a.0 as usize, b.0 as usize, outcomes)))
}

proptest! {
    #[test]
    fn closing_loses_no_model(mut is_certain: [bool; POINTS], constraints in constraints(), late in 0..POINTS) {
        let mut network = network(is_certain, &constraints);
        network.confirm(point(late));
        is_certain[late] = true;
        for values in models(is_certain, &constraints) {
            prop_assert!(!network.is_contradictory());
            prop_assert!(pairs().all(|(a, b)| holds(&values, &(a, b, network.between(point(a), point(b))))));
        }
    }

    #[test]
    fn closing_finds_all_that_follows_from_order(mut constraints in constraints()) {
        constraints.retain(|it| it.2 != Outcomes::LESS | Outcomes::GREATER);
        let (network, models) = (network([true; POINTS], &constraints), models([true; POINTS], &constraints));
        prop_assert_eq!(network.is_contradictory(), models.is_empty());
        for (a, b) in pairs().filter(|_| !models.is_empty()) {
            let seen = models.iter().map(|values| outcome(values[a].unwrap(), values[b].unwrap()));
            prop_assert_eq!(network.between(point(a), point(b)), seen.fold(Outcomes::NONE, |all, it| all | it));
        }
    }

    #[test]
    fn a_point_beside_another_fits_every_model(mut is_certain: [bool; POINTS], constraints in constraints(), is_above: bool) {
        is_certain[0] = true;
        let mut network = network(is_certain, &constraints);
        let new = network.add_beside(point(0), if is_above { Outcomes::GREATER } else { Outcomes::LESS }).unwrap();
        for values in models(is_certain, &constraints) {
            let value = 2 * values[0].unwrap() + if is_above { 2 } else { 0 };
            let fits = |other: usize| values[other].is_none_or(|it| network.between(new, point(other)).allows(outcome(value, 2 * it + 1)));
            prop_assert!((0..POINTS).all(fits));
        }
    }

    #[test]
    fn a_mark_covers_only_what_it_includes_and_a_hull_includes_both(one in mark(), other in mark()) {
        let hull = one.hull(&other);
        prop_assert!(hull.covers(&one) && hull.covers(&other));
        for values in all_values().filter(|values| describes(&other, values)) {
            prop_assert!(describes(&hull, &values) && (!one.covers(&other) || describes(&one, &values)));
        }
    }
}
