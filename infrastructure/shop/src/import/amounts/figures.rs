//! An order's figures as the file has them, and what they come to under each meaning.

use ladework_tabular::Record;
use ladework_values::{Currency, Decimal};
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use super::{CHARGES, SETTINGS};

const DISCOUNT: usize = 1;

/// An answer to each of the [`SETTINGS`].
#[derive(Clone, Copy)]
pub(crate) struct Meaning(pub(crate) [&'static str; SETTINGS.len()]);

impl Meaning {
    /// The usual answers, but for those that are `given`.
    pub(crate) fn of<'a>(given: impl Fn(&str) -> Option<&'a str>) -> Self {
        Self(SETTINGS.map(|(name, _, answers)| {
            let given = given(name);
            answers.iter().copied().find(|&it| given == Some(it)).unwrap_or(answers[0])
        }))
    }

    pub(crate) fn get(self, setting: &str) -> &'static str {
        SETTINGS
            .iter()
            .zip(self.0)
            .find(|((name, ..), _)| *name == setting)
            .map_or("", |(_, it)| it)
    }

    pub(crate) fn price_is_per_line(self) -> bool {
        self.get("price_per") == "line"
    }

    pub(crate) fn discount_is_rate(self) -> bool {
        self.get("discount_as") != "amount"
    }

    fn is_per_line(self, charge: usize) -> bool {
        self.get(["shipping_fee_per", "discount_per", "tax_per"][charge]) == "line"
    }
}

pub(crate) struct Figures {
    pub(crate) lines: Vec<Line>,
    pub(crate) total: Option<Decimal>,
    pub(crate) shipping_discount: Option<Decimal>,
    tax_included: Option<bool>,
    decimals: u32,
}

pub(crate) struct Line {
    pub(crate) quantity: Option<Decimal>,
    pub(crate) price: Option<Decimal>,
    /// And whether it was written with `%`.
    pub(crate) percent: Option<(Decimal, bool)>,
    /// As in [`CHARGES`].
    pub(crate) charges: [Option<Decimal>; 3],
}

impl Figures {
    pub(crate) fn of(order: &Record<'_>) -> Self {
        let line = |line| Line {
            quantity: number(order.get_in(line, "quantity")),
            price: number(order.get_in(line, "unit_price")),
            percent: number(order.get_in(line, "discount_percent"))
                .map(|percent| (percent, order.unit_in(line, "discount_percent").is_some())),
            charges: CHARGES.map(|charge| number(order.get_in(line, charge))),
        };
        let currency = order.get("currency").and_then(|code| code.parse().ok());
        Self {
            lines: (0..order.lines()).map(line).collect(),
            total: number(order.get("total")),
            shipping_discount: number(order.get("shipping_discount")).map(|off| off.abs()),
            tax_included: order.get("tax_included").map(|included| included == "true"),
            decimals: currency.map_or(2, Currency::decimals),
        }
    }

    /// The order's charge, or a line that contradicts the first value, and that value.
    pub(crate) fn charge(
        &self,
        charge: usize,
        meaning: Meaning,
    ) -> Result<Option<Decimal>, (usize, Decimal)> {
        let cells = || {
            self.lines.iter().enumerate().filter_map(|(at, line)| Some((at, line.charges[charge]?)))
        };
        // One amount among zeros is the same either way, though one rate among zeros is not.
        let is_rate = charge == DISCOUNT && meaning.discount_is_rate();
        let alone = !is_rate && cells().filter(|(_, value)| !value.is_zero()).count() == 1;
        if meaning.is_per_line(charge) || alone {
            return Ok(cells().map(|(_, value)| value).reduce(Decimal::saturating_add));
        }
        let Some((_, first)) = cells().next() else { return Ok(None) };
        cells()
            .find(|(_, value)| *value != first)
            .map_or(Ok(Some(first)), |(at, _)| Err((at, first)))
    }

    /// The percentage taken off a line.
    pub(crate) fn percent(&self, line: usize, meaning: Meaning) -> Option<Decimal> {
        let scaled = |rate: Decimal, is_fraction: bool| {
            if is_fraction { rate.saturating_mul(Decimal::ONE_HUNDRED) } else { rate }
        };
        let own = self.lines[line].percent.map(|(rate, has_sign)| {
            scaled(rate, !has_sign && meaning.get("discount_percent_as") == "fraction")
        });
        let rate = match (meaning.discount_is_rate(), meaning.is_per_line(DISCOUNT)) {
            (false, _) => None,
            (true, true) => self.lines[line].charges[DISCOUNT],
            (true, false) => self.lines.iter().find_map(|line| line.charges[DISCOUNT]),
        };
        let rate = rate.filter(|rate| !rate.is_zero());
        rate.map(|rate| scaled(rate, meaning.get("discount_as") == "fraction")).or(own)
    }

    /// What a line comes to, before and after its percentage is taken off.
    pub(crate) fn goods(&self, line: usize, meaning: Meaning) -> Option<(Decimal, Decimal)> {
        let own = &self.lines[line];
        let count = if meaning.price_is_per_line() { Decimal::ONE } else { own.quantity? };
        let full = own.price?.checked_mul(count)?;
        let kept =
            Decimal::ONE_HUNDRED.checked_sub(self.percent(line, meaning).unwrap_or_default())?;
        Some((full, self.rounded(full.checked_mul(kept)? / Decimal::ONE_HUNDRED)))
    }

    /// Whether the order comes to `total`, with its tax on top or included.
    pub(crate) fn comes_to(&self, total: Decimal, meaning: Meaning) -> bool {
        self.before_tax(meaning).is_some_and(|(sum, tax)| {
            (self.tax_included != Some(false) && sum == total)
                || (self.tax_included != Some(true) && sum.checked_add(tax) == Some(total))
        })
    }

    /// Whether the order comes to its total only without its tax.
    pub(crate) fn shows_tax_included(&self, meaning: Meaning) -> bool {
        self.total.is_some()
            && self
                .before_tax(meaning)
                .is_some_and(|(sum, tax)| !tax.is_zero() && Some(sum) == self.total)
    }

    /// The total without the tax, and the tax.
    fn before_tax(&self, meaning: Meaning) -> Option<(Decimal, Decimal)> {
        let [shipping, discount, tax] = [0, 1, 2]
            .map(|charge| self.charge(charge, meaning).ok().map(Option::unwrap_or_default));
        let discount =
            if meaning.discount_is_rate() { discount.and(Some(Decimal::ZERO)) } else { discount };
        let mut sum = shipping?
            .checked_sub(discount?)?
            .checked_sub(self.shipping_discount.unwrap_or_default())?;
        for line in 0..self.lines.len() {
            sum = sum.checked_add(self.goods(line, meaning)?.1)?;
        }
        Some((sum, tax?))
    }

    pub(crate) fn rounded(&self, amount: Decimal) -> Decimal {
        amount.round_dp_with_strategy(self.decimals, MidpointAwayFromZero)
    }

    /// The currency's smallest amount.
    pub(crate) fn minor_unit(&self) -> Decimal {
        Decimal::new(1, self.decimals)
    }
}

/// `None` for a number too long to be an amount, which the command refuses.
pub(crate) fn number(text: Option<&str>) -> Option<Decimal> {
    Decimal::from_str_exact(text?).ok()
}
