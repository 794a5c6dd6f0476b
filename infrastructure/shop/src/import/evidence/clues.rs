//! What one order says about the open questions.

use std::collections::HashMap;

use ladework_tabular::Record;
use ladework_values::Decimal;

use super::Question;
use super::Strength::{Cells, Hint, Total};
use super::repeats::{TaxRates, repeats};
use crate::import::amounts::{Figures, Meaning, SETTINGS, number};
use crate::import::unread::letters;

/// The prices of this many SKUs are remembered, to compare with their other rows.
const MOST_SKUS: usize = 10_000;

pub(super) struct Clues<'a> {
    questions: Vec<Question>,
    /// What is settled, and the usual answers to the rest.
    assumed: Meaning,
    /// Every combination of answers to the open questions.
    meanings: Vec<Meaning>,
    /// Unread columns that may hold a line's or the order's total.
    totals: &'a [String],
    /// By SKU, a quantity and its price.
    prices: HashMap<String, (Decimal, Decimal)>,
    tax_rates: TaxRates,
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
        Self {
            questions,
            assumed,
            meanings,
            totals,
            prices: HashMap::new(),
            tax_rates: TaxRates::default(),
        }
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
                (_, field, [.., "fraction"]) => rates(question, order, &figures, field),
                (_, charge, _) => {
                    repeats(question, id, &figures, charge, self.assumed);
                    if charge == "tax" {
                        self.tax_rates.look_at(id, &figures, self.assumed);
                    }
                }
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<Question> {
        if let Some(tax) = self.questions.iter_mut().find(|it| SETTINGS[it.index].1 == "tax") {
            self.tax_rates.vote(tax);
        }
        self.questions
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
fn rates(question: &mut Question, order: &Record<'_>, figures: &Figures, field: &str) {
    let usually = Meaning::of(|_| None);
    let goods = (0..order.lines()).filter_map(|line| Some(figures.goods(line, usually)?.0));
    let goods = goods.fold(Decimal::ZERO, Decimal::saturating_add);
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
                let is_paid_for =
                    !goods.is_zero() && figures.lines.iter().all(|it| it.charges[0].is_none());
                if field == "discount"
                    && is_paid_for
                    && value > goods
                    && value <= Decimal::ONE_HUNDRED
                {
                    question.vote(Cells, "percent", || {
                        format!("{value} is more than its order's {goods}")
                    });
                }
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
