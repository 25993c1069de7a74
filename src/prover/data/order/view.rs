//! The points that stand for the operands on one path.

use super::keys::{KeyId, Keys};
use super::network::{Existence, Point};
use super::numbers::{Number, Numbers};
use super::operand::{self, Ghost, Operand, Part, Variable};
use crate::forest::Outcomes;
use crate::prover::bridge::measure::{self, Measure, Reading};
use crate::prover::bridge::{Bridge, Home, kinds, place};
use crate::semantics::{ObjectId, Place, State, Value};
use crate::solver::word;

#[derive(Clone, Default)]
pub struct Points {
    pub numbers: Numbers,
    ghosts: Vec<((ObjectId, KeyId, Ghost), Point)>,
    /// For a hidden key, and for the ghosts behind a hidden link. Neither can change while it is hidden.
    hidden: Vec<((ObjectId, KeyId, Part), Point)>,
}

pub struct View<'a, 'p> {
    pub bridge: &'a mut Bridge<'p>,
    pub state: &'a mut State,
    pub keys: &'a Keys,
    pub points: &'a mut Points,
}

#[derive(Clone, Copy)]
pub enum Found<T> {
    Is(T),
    /// A pointer on the way is null.
    Absent,
    Hidden(Place),
    Unknown,
}

impl<T> Found<T> {
    pub fn known(self) -> Option<T> {
        if let Self::Is(it) = self { Some(it) } else { None }
    }

    fn of(it: Option<T>) -> Self {
        it.map_or(Self::Unknown, Self::Is)
    }

    fn and_then<U>(self, next: impl FnOnce(T) -> Found<U>) -> Found<U> {
        match self {
            Self::Is(it) => next(it),
            Self::Absent => Found::Absent,
            Self::Hidden(place) => Found::Hidden(place),
            Self::Unknown => Found::Unknown,
        }
    }
}

impl View<'_, '_> {
    pub fn between(&self, a: Point, b: Point) -> Outcomes {
        self.points.numbers.network.between(a, b)
    }

    pub fn constrain(&mut self, a: Point, b: Point, outcomes: Outcomes) {
        self.points.numbers.network.constrain(a, b, outcomes);
    }

    /// For a mark on the node at `home`. Only a variable is ever reported as hidden.
    pub fn locate(&mut self, home: Home, operand: Operand) -> Found<Point> {
        match (operand, home) {
            (Operand::Integer(variable), _) => self.integer(variable).and_then(|number| Found::of(self.point(number))),
            (Operand::Cell(Some(pointer), key, part), _) => {
                self.cell_of(pointer, key).and_then(|cell| self.part(cell, key, part))
            }
            (Operand::Cell(None, key, part), Home::Object(cell)) => self.part(cell, key, part),
            (Operand::Cell(None, ..), _) => Found::Unknown,
        }
    }

    pub fn integer(&mut self, variable @ (anchor, selector): Variable) -> Found<Number> {
        let is_signed = operand::is_signed(self.bridge.machine.program, variable);
        Found::of(anchor.home(self.state)).and_then(|home| self.number(home, Measure::Value(selector), is_signed))
    }

    pub fn cell_of(&self, (anchor, selector): Variable, key: KeyId) -> Found<ObjectId> {
        Found::of(anchor.home(self.state).and_then(|home| place(home, selector))).and_then(|it| self.target(it, key))
    }

    pub fn follow(&self, cell: ObjectId, key: KeyId, link: u64) -> Found<ObjectId> {
        let bytes = self.bridge.machine.program.data_model.pointer_bytes();
        self.target(Place::Field { object: cell, offset: link, bytes }, key)
    }

    pub fn part(&mut self, cell: ObjectId, id: KeyId, part: Part) -> Found<Point> {
        match self.open_part(cell, id, part) {
            Found::Hidden(_) => {
                let known = self.points.hidden.iter().find(|it| it.0 == (cell, id, part)).map(|it| it.1);
                Found::of(known.or_else(|| {
                    let point =
                        self.unknown(id, if part == Part::Key { Existence::Certain } else { Existence::Doubtful })?;
                    self.points.hidden.push(((cell, id, part), point));
                    Some(point)
                }))
            }
            found => found,
        }
    }

    /// Joins the points of what was hidden to what it has turned out to be.
    pub fn reveal(&mut self) {
        for entry @ ((cell, key, part), point) in std::mem::take(&mut self.points.hidden) {
            let found = match part {
                Part::Linked(link, ghost) => self.follow(cell, key, link).and_then(|target| {
                    self.points.numbers.network.confirm(point);
                    Found::Is(self.known_ghost(target, key, ghost).unwrap_or_else(|| {
                        self.set_ghost(target, key, ghost, point);
                        point
                    }))
                }),
                _ => self.open_part(cell, key, part),
            };
            match found {
                Found::Is(actual) => self.constrain(point, actual, Outcomes::EQUAL),
                Found::Hidden(_) => self.points.hidden.push(entry),
                Found::Absent | Found::Unknown => {}
            }
        }
    }

    pub fn set_ghost(&mut self, cell: ObjectId, key: KeyId, ghost: Ghost, point: Point) {
        self.points.ghosts.retain(|it| it.0 != (cell, key, ghost));
        self.points.ghosts.push(((cell, key, ghost), point));
    }

    pub fn set_hidden(&mut self, cell: ObjectId, key: KeyId, part: Part, point: Point) {
        self.points.hidden.retain(|it| it.0 != (cell, key, part));
        self.points.hidden.push(((cell, key, part), point));
    }

    /// The least and the greatest value of a key's type. Its ghosts are never chosen beyond them.
    pub fn limits(&mut self, key: KeyId) -> Option<[Point; 2]> {
        let (key, terms) = (&self.keys.all[key], &mut self.bridge.machine.terms);
        let bits = key.field.bytes * 8;
        let least = if key.is_signed { word::sign_bit(bits) } else { 0 };
        let limits = [least, least.wrapping_sub(1)].map(|limit| {
            let limit = terms.constant(bits, limit);
            Number::new(terms, limit, key.is_signed)
        });
        Some([self.point(limits[0])?, self.point(limits[1])?])
    }

    pub fn point(&mut self, number: Number) -> Option<Point> {
        self.points.numbers.point(self.bridge, &self.state.constraints, number)
    }

    fn open_part(&mut self, cell: ObjectId, id: KeyId, part: Part) -> Found<Point> {
        let key = &self.keys.all[id];
        match part {
            Part::Key => self
                .number(
                    Home::Object(cell),
                    Measure::Value(kinds::field(key.field.offset, key.field.bytes)),
                    key.is_signed,
                )
                .and_then(|number| Found::of(self.point(number))),
            Part::Own(ghost) => Found::of(self.known_ghost(cell, id, ghost).or_else(|| {
                let point = self.unknown(id, Existence::Certain)?;
                self.set_ghost(cell, id, ghost, point);
                Some(point)
            })),
            Part::Linked(link, ghost) => {
                self.follow(cell, id, link).and_then(|target| self.open_part(target, id, Part::Own(ghost)))
            }
        }
    }

    fn known_ghost(&self, cell: ObjectId, key: KeyId, ghost: Ghost) -> Option<Point> {
        self.points.ghosts.iter().find(|it| it.0 == (cell, key, ghost)).map(|it| it.1)
    }

    fn unknown(&mut self, key: KeyId, existence: Existence) -> Option<Point> {
        let [least, greatest] = self.limits(key)?;
        let point = self.points.numbers.network.add(existence)?;
        self.constrain(point, least, Outcomes::AT_LEAST);
        self.constrain(point, greatest, Outcomes::AT_MOST);
        Some(point)
    }

    fn number(&mut self, home: Home, measure: Measure, is_signed: bool) -> Found<Number> {
        match measure::read(&mut self.bridge.machine, self.state, home, measure) {
            Reading::Is(term) => Found::Is(Number::new(&self.bridge.machine.terms, term, is_signed)),
            Reading::Hidden(place) => Found::Hidden(place),
            Reading::Absent => Found::Unknown,
        }
    }

    fn target(&self, pointer: Place, key: KeyId) -> Found<ObjectId> {
        let has_key = |&object: &ObjectId| {
            let object = &self.state.memory[object];
            object.is_alive() && object.layout == Some(self.keys.all[key].layout)
        };
        match measure::content(self.state, pointer) {
            Some(Value::NULL) => Found::Absent,
            Some(Value::Hidden(_)) => Found::Hidden(pointer),
            value => Found::of(value.and_then(Value::object).filter(has_key)),
        }
    }
}
