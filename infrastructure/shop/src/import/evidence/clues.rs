//! What one order says about the open questions.

use std::collections::HashMap;

use ladework_tabular::Record;
use ladework_values::Decimal;

use super::Question;
use super::Strength::{Cells, Hint, Total};
use crate::import::amounts::{CHARGES, Figures, Meaning, SETTINGS, number};
use crate::import::unread::letters;

/// The prices of this many SKUs are remembered, to compare with their other rows.
const MOST_SKUS: usize = 10_000;

pub(super) struct Clues<'a> {
    pub(super) questions: Vec<Question>,
    /// What is settled, and the usual answers to the rest.
    assumed: Meaning,
    /// Every combination of answers to the open questions.
    meanings: Vec<Meaning>,
    /// Unread columns that may hold a line's or the order's total.
    totals: &'a [String],
    /// By SKU, a quantity and its price.
    prices: HashMap<String, (Decimal, Decimal)>,
}

impl<'a> Clues<'a> {
    pub(super) fn new(questions: Vec<Question>, assumed: Meaning, totals: &'a [String]) -> Self {
        let mut meanings = vec![assumed];
        for &Question { index, .. } in &questions {
            let answered = |mut meaning: Meaning| {
                SETTINGS[index].2.iter().map(move |answer| {
                    meaning.0[index] = answer;
                    meaning
                })
            };
            meanings = meanings.into_iter().flat_map(answered).collect();
        }
        Self { questions, assumed, meanings, totals, prices: HashMap::new() }
    }

    pub(super) fn look_at(&mut self, order: &Record<'_>) {
        let figures = Figures::of(order);
        let id = order.get("order_id").unwrap_or_default();
        if let Some(total) = figures.total {
            self.by_total(id, |meaning| figures.comes_to(total, meaning));
        }
        for header in self.totals {
            let stated: Vec<_> = (0..order.lines())
                .map(|line| number(order.number_under(line, header).as_deref()))
                .collect();
            self.by_total(id, |meaning| gives(&figures, &stated, meaning));
        }
        for question in &mut self.questions {
            match SETTINGS[question.index] {
                ("price_per", ..) => prices(question, order, &figures, &mut self.prices),
                (_, field, [.., "fraction"]) => rates(question, order, field),
                (_, charge, _) => repeats(question, id, &figures, charge, self.assumed),
            }
        }
    }

    /// Votes for each answer that all the meanings which `fit` a total agree on.
    fn by_total(&mut self, id: &str, fits: impl Fn(Meaning) -> bool) {
        let fitting: Vec<_> = self.meanings.iter().copied().filter(|&it| fits(it)).collect();
        let Some(first) = fitting.first() else { return };
        for question in &mut self.questions {
            let answer = first.0[question.index];
            if fitting.iter().all(|meaning| meaning.0[question.index] == answer) {
                question
                    .vote(Total, answer, || format!("order {id} adds up only with \"{answer}\""));
            }
        }
    }
}

/// Whether a column can be the order's total or its lines', with or without their discounts.
fn gives(figures: &Figures, stated: &[Option<Decimal>], meaning: Meaning) -> bool {
    let of_lines = stated.iter().enumerate().all(|(line, stated)| {
        let off = figures.lines[line].charges[1].filter(|_| !meaning.discount_is_rate());
        figures.goods(line, meaning).zip(*stated).is_some_and(|((full, due), stated)| {
            stated == full || stated == due.saturating_sub(off.unwrap_or_default())
        })
    });
    let goods = |sum: Decimal, line| sum.checked_add(figures.goods(line, meaning)?.0);
    let goods = (0..stated.len()).try_fold(Decimal::ZERO, goods);
    of_lines || stated[0].is_some_and(|it| goods == Some(it) || figures.comes_to(it, meaning))
}

/// Whether a price is for one unit or for its whole line.
fn prices(
    question: &mut Question,
    order: &Record<'_>,
    figures: &Figures,
    seen: &mut HashMap<String, (Decimal, Decimal)>,
) {
    for (index, line) in figures.lines.iter().enumerate() {
        let (Some(sku), Some(count), Some(price)) =
            (order.get_in(index, "sku"), line.quantity, line.price)
        else {
            continue;
        };
        if count > Decimal::ONE && !question.at_stake {
            question.at_stake = true;
            if ["total", "extended"].iter().any(|word| letters(&question.title).contains(word)) {
                question.vote(Hint, "line", || "its header says that it is a total".into());
            }
        }
        match seen.get(sku).copied() {
            None if seen.len() < MOST_SKUS => _ = seen.insert(sku.to_owned(), (count, price)),
            Some((other_count, other)) if other_count != count && !price.is_zero() => {
                let reason =
                    || format!("{sku} has {other} for {other_count} and {price} for {count}");
                if other == price {
                    question.vote(Hint, "unit", reason);
                } else if other.saturating_mul(count) == price.saturating_mul(other_count) {
                    question.vote(Hint, "line", reason);
                }
            }
            _ => {}
        }
    }
}

/// Whether 0.2 is twenty cents, a fifth of a percent, or a fifth.
fn rates(question: &mut Question, order: &Record<'_>, field: &str) {
    let usual = SETTINGS[question.index].2[0];
    for line in 0..order.lines() {
        let Some(value) = number(order.get_in(line, field)).filter(|it| !it.is_zero()) else {
            continue;
        };
        match order.unit_in(line, field) {
            Some("%") => question.vote(Cells, "percent", || format!("{value}% is a percentage")),
            Some(sign) => question.vote(Cells, usual, || format!("{sign}{value} is an amount")),
            None if value > Decimal::ONE => {
                question.vote(Cells, usual, || format!("{value} is no fraction"));
            }
            None if value < Decimal::ONE => {
                question.at_stake = true;
                let percent = value.saturating_mul(Decimal::ONE_HUNDRED).normalize();
                question.vote(Hint, "fraction", || format!("{value} may mean {percent}%"));
            }
            None => {}
        }
    }
}

/// Whether a charge is repeated in each row of its order, or is each line's own.
fn repeats(question: &mut Question, id: &str, figures: &Figures, charge: &str, assumed: Meaning) {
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

    if ["line", "item"].iter().any(|word| letters(&question.title).contains(word)) {
        question.vote(Cells, "line", || "its header says so".into());
    } else if charge == "discount" && assumed.discount_is_rate() {
        if !all_same
            || figures.lines.iter().any(|line| line.charges[index].is_some_and(|it| it.is_zero()))
        {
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
