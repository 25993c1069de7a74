//! Products of two unknowns. Each is a variable of its own, with the linear lemmas that its factors' bounds give.

use super::linearise::Lineariser;
use super::vocabulary::{Lasting, Passing};
use crate::linear::{Form, Variable};

const MAX_PRODUCTS: usize = 8;
/// A lemma with a larger coefficient says only that values fit their types.
const MAX_COEFFICIENT: i128 = 256;

pub fn multiply(lineariser: &mut Lineariser, left: &Form, right: &Form) -> Option<Form> {
    let (left_constant, right_constant) = (left.constant_part(), right.constant_part());
    let mut product = right.times(left_constant)?.plus_multiple(right_constant, &left.shifted(-left_constant))?;
    for ((one, first), (other, second)) in left.terms().flat_map(|one| right.terms().map(move |other| (one, other))) {
        let factors = (one.min(other), one.max(other));
        let variable = lineariser.vocabulary.passing(Passing::Product(factors.0, factors.1));
        if !lineariser.linear.products.contains(&(variable, factors.0, factors.1)) {
            if lineariser.linear.products.len() == MAX_PRODUCTS {
                return None;
            }
            lineariser.linear.products.push((variable, factors.0, factors.1));
            add_lemmas(lineariser);
        }
        product = product.plus_multiple(first * second, &variable.into())?;
    }
    Some(product)
}

pub fn add_lemmas(lineariser: &mut Lineariser) {
    let (products, mut lemmas) = (lineariser.linear.products.clone(), Vec::new());
    for &(product, one, other) in &products {
        let (product, first, second) =
            (Form::from(product), lineariser.bounds(&one.into()), lineariser.bounds(&other.into()));
        if let ((Some(a), Some(b)), (Some(c), Some(d))) = (first, second) {
            let corners: Option<Vec<i128>> = [(a, c), (a, d), (b, c), (b, d)]
                .iter()
                .map(|(x, y)| x.checked_mul(*y).filter(|it| it.abs() < 1 << 110))
                .collect();
            for corners in corners.iter() {
                lemmas.extend(corners.iter().min().map(|least| product.shifted(-least)));
                lemmas.extend(corners.iter().max().map(|most| product.negated().shifted(*most)));
            }
        }
        for (factor, sign, partner) in [(one, first, other), (other, second, one)] {
            if sign.0.is_none_or(|least| least < 0) {
                continue;
            }
            // `partner - rival >= gap` carries over to their products with a factor that is not negative.
            let rivals = products.iter().filter_map(|&(variable, a, b)| {
                [(a, b), (b, a)]
                    .into_iter()
                    .find(|it| it.0 == factor)
                    .map(|it| (Form::from(variable), Form::from(it.1)))
            });
            for (rival_product, rival) in rivals.chain([Default::default()]) {
                let (Some(distance), Some(scaled)) = (Form::from(partner).minus(&rival), product.minus(&rival_product))
                else {
                    continue;
                };
                let (low, high) = lineariser.bounds(&distance);
                for (gap, scaled) in [(low, scaled.clone()), (high.map(|high| -high), scaled.negated())] {
                    lemmas.extend(
                        gap.filter(|gap| gap.abs() <= MAX_COEFFICIENT)
                            .and_then(|gap| scaled.plus_multiple(-gap, &factor.into())),
                    );
                }
            }
        }
    }
    lemmas.into_iter().for_each(|lemma| lineariser.require(lemma));
}

/// The values of the products of some pairs of dimensions, and of those that are factors on the path.
pub fn of_dimensions(
    lineariser: &mut Lineariser,
    values: &[(Variable, Form)],
    mut pairs: Vec<(Variable, Variable)>,
) -> Vec<(Variable, Form)> {
    let dimension = |factor: Variable| values.iter().find(|(_, value)| value.terms().map(|term| term.0).eq([factor]));
    for &(_, one, other) in &lineariser.linear.products {
        let pair = dimension(one).zip(dimension(other)).map(|(one, other)| (one.0.min(other.0), one.0.max(other.0)));
        pairs.extend(pair.filter(|pair| !pairs.contains(pair)));
    }
    let value = |wanted: Variable| values.iter().find(|known| known.0 == wanted).map(|known| &known.1);
    let product = |(one, other)| {
        let value = multiply(lineariser, value(one)?, value(other)?)?;
        Some((lineariser.vocabulary.lasting(Lasting::Product(one, other)), value))
    };
    pairs.into_iter().filter_map(product).collect()
}
