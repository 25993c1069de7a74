//! Translates claims into circuits, and those into clauses for the SAT solver.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::check::{Answer, Effort};
use super::constraints::Claim;
use super::terms::{Node, TermId, Terms};
use crate::alarm::Alarm;
use crate::ir::{BinaryOp, Bits, Relation};

/// No circuit grows beyond this, whatever the effort.
const MAX_GATES: u64 = 1 << 19;

/// A word's bits, the lowest first.
type Wires = Vec<Lit>;

/// Returns the answer and the units of effort spent.
pub fn solve(terms: &Terms, claims: &[Claim], effort: Effort, alarm: &Alarm) -> (Answer, u64) {
    let mut circuit = Circuit::new(alarm);
    let mut words: FxHashMap<TermId, Wires> = FxHashMap::default();
    let parts = terms.subterms(claims.iter().map(|claim| claim.0));
    let symbol_ranges: FxHashMap<_, _> =
        claims.iter().filter(|claim| terms.is_symbol(claim.0)).map(|(symbol, allowed)| (*symbol, allowed)).collect();
    for &part in &parts {
        let mut wires = circuit.translate(terms, part, &words);
        if let Some(&(_, most)) = symbol_ranges.get(&part).and_then(|allowed| allowed.intervals().last()) {
            // High bits that are always zero leave most of a multiplier or an adder unbuilt.
            wires[(u128::BITS - most.leading_zeros()) as usize..].fill(!circuit.one);
        }
        words.insert(part, wires);
        if circuit.size() > effort.units().min(MAX_GATES) || alarm.has_rung() {
            return (Answer::TooHard(effort), circuit.size());
        }
    }
    for (term, allowed) in claims {
        let mut clause =
            allowed.intervals().iter().map(|&(low, high)| circuit.within(&words[term], low, high)).collect();
        circuit.sat.add_clause_reuse(&mut clause);
    }
    let units_per_conflict = 10 + circuit.size() / 100;
    circuit.sat.cb_mut().allowed = effort.units() / units_per_conflict;
    let result = circuit.sat.solve_limited(&[]);
    let answer = if result == lbool::TRUE {
        let bit = |wire: &Lit| u128::from(circuit.sat.value_lit(*wire) == lbool::TRUE);
        let value = |symbol| words[&symbol].iter().rfold(0, |value, wire| value << 1 | bit(wire));
        Answer::Model(parts.into_iter().filter(|&part| terms.is_symbol(part)).map(|part| (part, value(part))).collect())
    } else if result == lbool::FALSE {
        Answer::Unsatisfiable
    } else {
        Answer::TooHard(effort)
    };
    (answer, circuit.size() + circuit.sat.cb().conflicts * units_per_conflict)
}

struct ConflictBudget {
    conflicts: u64,
    allowed: u64,
    alarm: Alarm,
}

impl Callbacks for ConflictBudget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts += 1;
            if self.alarm.has_rung() {
                self.allowed = 0;
            }
        }
    }

    fn stop(&self) -> bool {
        self.conflicts > self.allowed
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(Lit, Lit),
    Xor(Lit, Lit),
}

struct Circuit {
    sat: batsat::Solver<ConflictBudget>,
    gates: FxHashMap<Gate, Lit>,
    one: Lit,
}

impl Circuit {
    fn new(alarm: &Alarm) -> Self {
        let budget = ConflictBudget { conflicts: 0, allowed: 0, alarm: alarm.clone() };
        let mut sat = batsat::Solver::new(SolverOpts::default(), budget);
        let one = Lit::new(sat.new_var_default(), true);
        sat.add_clause_reuse(&mut vec![one]);
        Self { sat, gates: FxHashMap::default(), one }
    }

    fn size(&self) -> u64 {
        self.sat.num_vars().into()
    }

    fn wire(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    fn gate(&mut self, gate: Gate) -> Lit {
        if let Some(&known) = self.gates.get(&gate) {
            return known;
        }
        let out = self.wire();
        let clauses: &[&[Lit]] = match gate {
            Gate::And(a, b) => &[&[!out, a], &[!out, b], &[out, !a, !b]],
            Gate::Xor(a, b) => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
        };
        let mut buffer = Vec::with_capacity(3);
        for clause in clauses {
            buffer.clear();
            buffer.extend_from_slice(clause);
            self.sat.add_clause_reuse(&mut buffer);
        }
        self.gates.insert(gate, out);
        out
    }

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == !self.one || a == !b => !self.one,
            (a, b) if a == self.one || a == b => b,
            (a, b) => self.gate(Gate::And(a, b)),
        }
    }

    fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (a, b) if a.var() == b.var() => self.one.apply_sign(a != b),
            (a, b) if a.var() == self.one.var() => b.apply_sign(a != self.one),
            (a, b) => self.gate(Gate::Xor(a, b)),
        }
    }

    fn choose(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let (a, b) = (self.and(condition, then), self.and(!condition, otherwise));
        self.or(a, b)
    }

    fn select(&mut self, condition: Lit, then: &[Lit], otherwise: &[Lit]) -> Wires {
        self.bitwise(then, otherwise, |circuit, a, b| circuit.choose(condition, a, b))
    }

    fn bitwise(&mut self, a: &[Lit], b: &[Lit], mut gate: impl FnMut(&mut Self, Lit, Lit) -> Lit) -> Wires {
        a.iter().zip(b).map(|(&a, &b)| gate(self, a, b)).collect()
    }

    fn constant(&self, value: u128, bits: usize) -> Wires {
        (0..bits).map(|bit| self.one.apply_sign(value >> bit & 1 == 1)).collect()
    }

    /// The sum and the carry out.
    fn add(&mut self, a: &[Lit], b: &[Lit], mut carry: Lit) -> (Wires, Lit) {
        let sum = self.bitwise(a, b, |circuit, a, b| {
            let differ = circuit.xor(a, b);
            let digit = circuit.xor(differ, carry);
            let (generated, passed) = (circuit.and(a, b), circuit.and(differ, carry));
            carry = circuit.or(generated, passed);
            digit
        });
        (sum, carry)
    }

    /// The difference, and whether `a` is at least `b`.
    fn subtract(&mut self, a: &[Lit], b: &[Lit]) -> (Wires, Lit) {
        self.add(a, &b.iter().map(|&wire| !wire).collect::<Wires>(), self.one)
    }

    fn negate_if(&mut self, condition: Lit, word: &[Lit]) -> Wires {
        let flipped = self.bitwise(word, &vec![condition; word.len()], Self::xor);
        self.add(&flipped, &self.constant(0, word.len()), condition).0
    }

    fn multiply(&mut self, a: &[Lit], b: &[Lit]) -> Wires {
        let mut product = self.constant(0, a.len());
        for (shift, &digit) in b.iter().enumerate() {
            let row: Wires = a[..a.len() - shift].iter().map(|&wire| self.and(wire, digit)).collect();
            let (sum, _) = self.add(&product[shift..], &row, !self.one);
            product[shift..].copy_from_slice(&sum);
        }
        product
    }

    /// The quotient and the remainder, by long division.
    fn divide(&mut self, a: &[Lit], b: &[Lit]) -> (Wires, Wires) {
        let zero = !self.one;
        // The remainder is no wider than a divisor that cannot be zero, which keeps `x % 10` small.
        let significant = b.iter().rposition(|&wire| wire != zero).map_or(0, |top| top + 1);
        let width = if b.contains(&self.one) { significant } else { b.len() };
        let divisor = [&b[..width], &[zero]].concat();
        let (mut quotient, mut remainder) = (vec![zero; a.len()], vec![zero; width]);
        for (bit, &wire) in a.iter().enumerate().rev() {
            remainder.insert(0, wire);
            let (difference, fits) = self.subtract(&remainder, &divisor);
            remainder = self.select(fits, &difference[..width], &remainder[..width]);
            quotient[bit] = fits;
        }
        remainder.resize(a.len(), zero);
        (quotient, remainder)
    }

    fn divide_signed(&mut self, a: &[Lit], b: &[Lit]) -> (Wires, Wires) {
        let (a_sign, b_sign) = (a[a.len() - 1], b[b.len() - 1]);
        let (a, b) = (self.negate_if(a_sign, a), self.negate_if(b_sign, b));
        let (quotient, remainder) = self.divide(&a, &b);
        let signs_differ = self.xor(a_sign, b_sign);
        (self.negate_if(signs_differ, &quotient), self.negate_if(a_sign, &remainder))
    }

    fn shift_right(&mut self, word: &[Lit], count: &[Lit], filler: Lit) -> Wires {
        let mut word = word.to_vec();
        for (stage, &wire) in count.iter().enumerate() {
            let mut shifted = word[(1 << stage.min(8)).min(word.len())..].to_vec();
            shifted.resize(word.len(), filler);
            word = self.select(wire, &shifted, &word);
        }
        word
    }

    fn less(&mut self, a: &[Lit], b: &[Lit], signed: bool) -> Lit {
        let mut less = !self.one;
        for (bit, (&x, &y)) in a.iter().zip(b).enumerate() {
            let (x, y) = if signed && bit + 1 == a.len() { (y, x) } else { (x, y) };
            let (smaller, not_greater) = (self.and(!x, y), self.or(!x, y));
            let kept = self.and(not_greater, less);
            less = self.or(smaller, kept);
        }
        less
    }

    fn equal(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        self.bitwise(a, b, Self::xor).into_iter().fold(self.one, |equal, differ| self.and(equal, !differ))
    }

    fn within(&mut self, word: &[Lit], low: u128, high: u128) -> Lit {
        let (first, last) = (self.constant(low, word.len()), self.constant(high, word.len()));
        if low == high {
            return self.equal(word, &first);
        }
        let (below, above) = (self.less(word, &first, false), self.less(&last, word, false));
        self.and(!below, !above)
    }

    fn binary(&mut self, op: BinaryOp, a: &[Lit], b: &[Lit]) -> Wires {
        let zero = !self.one;
        let reversed = |word: &[Lit]| word.iter().rev().copied().collect::<Wires>();
        match op {
            BinaryOp::Add => self.add(a, b, zero).0,
            BinaryOp::Sub => self.subtract(a, b).0,
            BinaryOp::Mul => self.multiply(a, b),
            BinaryOp::UnsignedDiv => self.divide(a, b).0,
            BinaryOp::UnsignedRem => self.divide(a, b).1,
            BinaryOp::SignedDiv => self.divide_signed(a, b).0,
            BinaryOp::SignedRem => self.divide_signed(a, b).1,
            BinaryOp::And => self.bitwise(a, b, Self::and),
            BinaryOp::Or => self.bitwise(a, b, Self::or),
            BinaryOp::Xor => self.bitwise(a, b, Self::xor),
            BinaryOp::ShiftLeft => reversed(&self.shift_right(&reversed(a), b, zero)),
            BinaryOp::UnsignedShiftRight => self.shift_right(a, b, zero),
            BinaryOp::SignedShiftRight => self.shift_right(a, b, a[a.len() - 1]),
        }
    }

    /// `words` holds the operands' wires.
    fn translate(&mut self, terms: &Terms, term: TermId, words: &FxHashMap<TermId, Wires>) -> Wires {
        let bits: Bits = terms.bits(term);
        match terms.node(term) {
            Node::Constant(value) => self.constant(value, bits.into()),
            Node::Symbol(_) => (0..bits).map(|_| self.wire()).collect(),
            Node::Binary(op, a, b) => self.binary(op, &words[&a], &words[&b]),
            Node::Compare(Relation::Equal, a, b) => vec![self.equal(&words[&a], &words[&b])],
            Node::Compare(order, a, b) => vec![self.less(&words[&a], &words[&b], order == Relation::SignedLess)],
            Node::Extend { of, signed } => {
                let mut word = words[&of].clone();
                word.resize(bits.into(), if signed { word[word.len() - 1] } else { !self.one });
                word
            }
            Node::Extract { of, low } => words[&of][low.into()..][..bits.into()].to_vec(),
            Node::Concat { high, low } => [&words[&low][..], &words[&high]].concat(),
            Node::Select { condition, then, otherwise } => {
                self.select(words[&condition][0], &words[&then], &words[&otherwise])
            }
        }
    }
}
