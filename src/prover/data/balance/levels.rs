//! Natural numbers of which some differences are known.

/// An unknown plus a constant.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    unknown: usize,
    plus: i32,
}

impl Level {
    pub const ZERO: Self = Self { unknown: 0, plus: 0 };

    pub fn raised(self, steps: u8) -> Self {
        Self { plus: self.plus + i32::from(steps), ..self }
    }
}

/// Each unknown in terms of the first one that it is tied to. The very first is zero.
#[derive(Clone)]
pub struct Levels(Vec<Level>);

impl Default for Levels {
    fn default() -> Self {
        Self(vec![Level::ZERO])
    }
}

impl Levels {
    pub fn unknown(&mut self) -> Level {
        let level = Level { unknown: self.0.len(), plus: 0 };
        self.0.push(level);
        level
    }

    /// Says whether there is still a solution.
    #[must_use]
    pub fn equate(&mut self, one: Level, other: Level) -> bool {
        let mut sides = [one, other].map(|side| self.resolved(side));
        sides.sort_by_key(|side| side.unknown);
        let [kept, replaced] = sides;
        if kept.unknown == replaced.unknown {
            return kept.plus == replaced.plus;
        }
        for level in self.0.iter_mut().filter(|level| level.unknown == replaced.unknown) {
            *level = Level { unknown: kept.unknown, plus: level.plus + kept.plus - replaced.plus };
        }
        self.0.iter().all(|level| level.unknown != Level::ZERO.unknown || level.plus >= 0)
    }

    pub fn difference(&self, upper: Level, lower: Level) -> Option<i32> {
        let (upper, lower) = (self.resolved(upper), self.resolved(lower));
        (upper.unknown == lower.unknown).then_some(upper.plus - lower.plus)
    }

    /// `None` unless all their differences are known.
    pub fn greatest(&self, levels: &[Level]) -> Option<Level> {
        let higher = |best: Level, &next: &Level| Some(if self.difference(next, best)? > 0 { next } else { best });
        levels.iter().try_fold(*levels.first()?, higher)
    }

    fn resolved(&self, level: Level) -> Level {
        let Level { unknown, plus } = self.0[level.unknown];
        Level { unknown, plus: plus + level.plus }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const UNKNOWNS: usize = 3;
    /// Leaves room above the least solution, in which no number is more than three steps of two from zero.
    const VALUES: i32 = 9;

    fn solutions() -> impl Iterator<Item = [i32; UNKNOWNS + 1]> {
        let digit = |code: i32, at: usize| at.checked_sub(1).map_or(0, |at| code / VALUES.pow(at as u32) % VALUES);
        (0..VALUES.pow(UNKNOWNS as u32)).map(move |code| std::array::from_fn(|at| digit(code, at)))
    }

    proptest! {
        #[test]
        fn equations_have_the_solutions_that_enumeration_finds(
            equations in prop::collection::vec((0..=UNKNOWNS, 0..=UNKNOWNS, 0..3u8), 0..5),
        ) {
            let mut levels = Levels::default();
            let all: Vec<Level> = std::iter::once(Level::ZERO).chain((0..UNKNOWNS).map(|_| levels.unknown())).collect();
            let is_solvable = equations.iter().all(|&(a, b, steps)| levels.equate(all[a], all[b].raised(steps)));
            let fits = |it: &[i32; UNKNOWNS + 1]| equations.iter().all(|&(a, b, steps)| it[a] == it[b] + i32::from(steps));
            let solutions: Vec<_> = solutions().filter(fits).collect();
            prop_assert_eq!(is_solvable, !solutions.is_empty());
            for (a, b) in (0..=UNKNOWNS).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|_| is_solvable) {
                let first = solutions[0][a] - solutions[0][b];
                let common = solutions.iter().all(|it| it[a] - it[b] == first).then_some(first);
                prop_assert_eq!(levels.difference(all[a], all[b]), common);
                let greatest = levels.greatest(&[all[a], all[b]]).and_then(|it| levels.difference(it, all[b]));
                prop_assert_eq!(greatest, common.map(|difference| difference.max(0)));
            }
        }
    }
}
