//! Whether a charge is the order's, repeated in each row, or each line's own.

use std::collections::{BTreeMap, HashSet};

use ladework_values::Decimal;

use super::Question;
use super::Strength::{Cells, Hint};
use crate::import::amounts::{CHARGES, Figures, Meaning};
use crate::import::unread::letters;

/// A file has far fewer rates than this, unless its column follows no rate at all.
const MOST_RATES: usize = 1000;

pub(super) fn repeats(
    question: &mut Question,
    id: &str,
    figures: &Figures,
    charge: &str,
    assumed: Meaning,
) {
    let index = CHARGES.iter().position(|known| *known == charge).unwrap_or_default();
    let cells = (0..figures.lines.len()).filter_map(|line| {
        let value = figures.lines[line].charges[index].filter(|value| !value.is_zero())?;
        Some((value, figures.goods(line, assumed)?.1))
    });
    let cells: Vec<_> = cells.collect();
    let Some(&(first, first_goods)) = cells.first().filter(|_| figures.lines.len() > 1) else {
        return;
    };
    let differ = || format!("the rows of order {id} differ");
    let all_same = cells.iter().all(|(value, _)| *value == first);
    let has_zero =
        figures.lines.iter().any(|line| line.charges[index].is_some_and(|it| it.is_zero()));

    if ["line", "item"].iter().any(|word| letters(&question.title).contains(word)) {
        question.vote(Cells, "line", || "its header says so".into());
    } else if charge == "discount" && assumed.discount_is_rate() {
        if !all_same || has_zero {
            question.vote(Cells, "line", differ);
        } else if cells.len() < figures.lines.len() {
            question.at_stake = true;
            question.vote(Hint, "line", || format!("only some rows of order {id} have a rate"));
        }
    } else if !all_same {
        // Taxes at one rate are each within a rounding of their share.
        let at_one_rate = cells.iter().all(|&(value, goods)| {
            let apart =
                value.saturating_mul(first_goods).saturating_sub(first.saturating_mul(goods));
            apart.abs() <= figures.minor_unit().saturating_mul(goods.saturating_add(first_goods))
        });
        if charge != "shipping_fee" && at_one_rate {
            question.vote(Cells, "line", || format!("in order {id} it follows each line's price"));
        } else {
            question.vote(Hint, "line", differ);
        }
    } else if figures.lines[0].charges[index].is_none() || has_zero {
        // An order's own charge would be in its first row, and in no row as zero.
        question.vote(Hint, "line", differ);
    } else if cells.len() > 1 {
        question.at_stake = true;
        if cells.iter().any(|(_, goods)| *goods != first_goods) {
            // A fee may be the same for every line, but a tax follows the price.
            let strength = if charge == "tax" { Cells } else { Hint };
            question.vote(strength, "order", || {
                format!("order {id} repeats it beside different prices")
            });
        }
    }
}

/// Orders of one line show the rates in use, which tell what a tax beside equal lines is for.
#[derive(Default)]
pub(super) struct TaxRates {
    known: HashSet<Decimal>,
    /// The rate if the tax is a line's and if it is the order's, and an order that has them.
    open: BTreeMap<[Decimal; 2], String>,
}

impl TaxRates {
    pub(super) fn look_at(&mut self, id: &str, figures: &Figures, assumed: Meaning) {
        let of_line =
            |line: usize| Some((figures.lines[line].charges[2]?, figures.goods(line, assumed)?.1));
        let Some((tax, goods)) = of_line(0).filter(|(tax, _)| !tax.is_zero()) else { return };
        let count = figures.lines.len();
        let rate =
            |lines: usize| Some(tax.checked_div(goods.checked_mul(lines.into())?)?.round_dp(3));
        let Some((own, shared)) = rate(1).zip(rate(count)) else { return };
        if count == 1 && self.known.len() < MOST_RATES {
            self.known.insert(own);
        } else if count > 1
            && self.open.len() < MOST_RATES
            && (1..count).all(|line| of_line(line) == Some((tax, goods)))
        {
            self.open.entry([own, shared]).or_insert_with(|| id.to_owned());
        }
    }

    pub(super) fn vote(&self, question: &mut Question) {
        for ([own, shared], id) in &self.open {
            if self.known.contains(own) && !self.known.contains(shared) {
                question.vote(Hint, "line", || {
                    format!("each row of order {id} has the rate of other orders")
                });
            }
        }
    }
}
