use std::cmp::Ordering;

use ladework_model::value;

/// What to do with a result that falls between two minor units.
#[value]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest; 2.5 becomes 3 and -2.5 becomes -3. The commercial rule.
    HalfAwayFromZero,
    /// To the nearest; 2.5 becomes 2 and 3.5 becomes 4. The bankers' rule.
    HalfEven,
    /// Drop the fraction.
    TowardZero,
    /// Count any fraction as a whole unit.
    AwayFromZero,
    /// Toward negative infinity.
    Floor,
    /// Toward positive infinity.
    Ceiling,
}

impl Rounding {
    /// `units` × `factor` ÷ 10^`scale`, computed exactly and rounded once. `None` past 64 bits.
    ///
    /// The product can need 256 bits and `Decimal` would round it to 96 on the way, so it is long
    /// multiplication in base 10^18, which also makes the division a matter of moving a point.
    pub(super) fn scale(self, units: i128, factor: i128, scale: u32) -> Option<i64> {
        let negative = (units < 0) != (factor < 0);
        let (units, factor) = (units.unsigned_abs(), factor.unsigned_abs());
        let (whole, dropped) = match (units.checked_mul(factor), 10_u128.checked_pow(scale)) {
            (Some(product), Some(divisor)) => divide(product, divisor),
            _ => divide_long(units, factor, scale)?,
        };
        let whole = i128::from(u64::try_from(whole).ok()?);
        let size = whole + i128::from(self.rounds_away(dropped, negative, whole % 2 == 1));
        i64::try_from(if negative { -size } else { size }).ok()
    }

    fn rounds_away(self, dropped: Dropped, negative: bool, odd: bool) -> bool {
        let Some(against_half) = dropped else { return false };
        match self {
            Self::HalfAwayFromZero => against_half.is_ge(),
            Self::HalfEven => against_half.is_gt() || (against_half.is_eq() && odd),
            Self::TowardZero => false,
            Self::AwayFromZero => true,
            Self::Floor => negative,
            Self::Ceiling => !negative,
        }
    }
}

/// How the fraction that a division drops compares with one half. `None` if there is none.
type Dropped = Option<Ordering>;

fn divide(dividend: u128, divisor: u128) -> (u128, Dropped) {
    let rest = dividend % divisor;
    (dividend / divisor, (rest != 0).then(|| rest.cmp(&(divisor - rest))))
}

fn divide_long(left: u128, right: u128, scale: u32) -> Option<(u128, Dropped)> {
    const BASE: u128 = 10_u128.pow(18);
    let limbs = |number: u128| [number % BASE, number / BASE % BASE, number / BASE / BASE];
    let mut product = [0; 6];
    for (i, left) in limbs(left).into_iter().enumerate() {
        for (j, right) in limbs(right).into_iter().enumerate() {
            product[i + j] += left * right;
        }
    }
    // The product's decimal digits, least significant first.
    let mut digits = Vec::with_capacity(product.len() * 18);
    let mut carry = 0;
    for limb in product {
        carry += limb;
        for _ in 0..18 {
            digits.push(carry % 10);
            carry /= 10;
        }
    }
    let (fraction, whole) = digits.split_at_checked(usize::try_from(scale).ok()?)?;
    let whole = whole.iter().rev().try_fold(0_u128, |n, d| n.checked_mul(10)?.checked_add(*d))?;
    let dropped = fraction.split_last().and_then(|(first, rest)| {
        let more = rest.iter().any(|digit| *digit != 0);
        (*first != 0 || more).then(|| (*first, more).cmp(&(5, false)))
    });
    Some((whole, dropped))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..Default::default() })]

        #[test]
        fn long_division_agrees_with_the_machines(left: u64, right: u64, scale in 0_u32..=38) {
            let (left, right) = (u128::from(left), u128::from(right));
            let expected = divide(left * right, 10_u128.pow(scale));
            prop_assert_eq!(divide_long(left, right, scale), Some(expected));
        }
    }

    #[test]
    fn a_tie_is_seen_in_a_product_past_128_bits() {
        let (odd, half) = (9_000_000_000_000_000_001, 5 * 10_i128.pow(27));
        let rounded = |rounding: Rounding, factor| rounding.scale(odd, factor, 28);
        assert_eq!(rounded(Rounding::HalfEven, half), Some(4_500_000_000_000_000_000));
        assert_eq!(rounded(Rounding::HalfEven, half + 1), Some(4_500_000_000_000_000_001));
        assert_eq!(rounded(Rounding::HalfAwayFromZero, half), Some(4_500_000_000_000_000_001));
        assert_eq!(rounded(Rounding::HalfAwayFromZero, half - 1), Some(4_500_000_000_000_000_000));
    }
}
