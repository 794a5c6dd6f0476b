//! Turns a file's figures into an order's, once it is settled what they mean.

mod figures;

use ladework_tabular::{Layout, Problem, Record};
use ladework_values::Decimal;

pub(super) use self::figures::{Figures, Meaning, number};

/// What a file may give once for the order, or for each line.
pub(super) const CHARGES: [&str; 3] = ["shipping_fee", "discount", "tax"];

/// What a column can mean: the setting, the field that it is about, and its answers, usual first.
pub(super) const SETTINGS: [(&str, &str, &[&str]); 6] = [
    ("price_per", "unit_price", &["unit", "line"]),
    ("discount_as", "discount", &["amount", "percent", "fraction"]),
    ("discount_percent_as", "discount_percent", &["percent", "fraction"]),
    ("shipping_fee_per", "shipping_fee", &["order", "line"]),
    ("discount_per", "discount", &["order", "line"]),
    ("tax_per", "tax", &["order", "line"]),
];

pub(super) fn columns(layout: Layout) -> Layout {
    let layout = CHARGES.into_iter().fold(layout, Layout::per_row).amount_or_percent("discount");
    SETTINGS.iter().fold(layout, |layout, (name, _, answers)| layout.setting(name, answers))
}

/// Adds other columns to a charge, row by row.
pub(super) fn add_parts(order: &mut Record<'_>, charge: &str, parts: &[&str]) {
    for line in 0..order.lines() {
        let values =
            parts.iter().chain([&charge]).filter_map(|part| number(order.get_in(line, part)));
        let values = values.map(|value| if charge == "discount" { value.abs() } else { value });
        if let Some(sum) = values.reduce(Decimal::saturating_add) {
            order.set_in(line, charge, plain(sum));
        }
    }
}

pub(super) fn convert(order: &mut Record<'_>) -> Result<(), Problem> {
    let meaning = Meaning::of(|setting| order.get(setting));
    let figures = Figures::of(order);
    check_units(order, meaning)?;
    for (index, charge) in CHARGES.into_iter().enumerate() {
        let sum = figures.charge(index, meaning).map_err(|(line, first)| {
            let message = format!(
                "contradicts \"{}\" in the order's other rows; if each line has its own, pass \
                 --set {charge}_per=line",
                plain(first)
            );
            order.problem_in(line, charge, "contradiction", message)
        })?;
        if let Some(sum) = sum {
            order.set(charge, plain(sum));
        }
    }
    for line in 0..order.lines() {
        if let Some(percent) = figures.percent(line, meaning) {
            order.set_in(line, "discount_percent", plain(percent));
        }
        if meaning.price_is_per_line() {
            divide_price(order, line, &figures)?;
        }
    }
    if meaning.discount_is_rate() {
        order.clear("discount");
    }
    if let Some(off) = figures.shipping_discount {
        let discount = number(order.get("discount")).unwrap_or_default();
        order.set("discount", plain(discount.saturating_add(off)));
    }
    if order.get("tax_included").is_none() && figures.shows_tax_included(meaning) {
        order.set("tax_included", "true");
    }
    Ok(())
}

/// A cell that says what it is must agree with its column.
fn check_units(order: &Record<'_>, meaning: Meaning) -> Result<(), Problem> {
    for line in 0..order.lines() {
        let is_set = |field| order.get_in(line, field).is_some_and(|value| value != "0");
        let message = match order.unit_in(line, "discount") {
            _ if !is_set("discount") => continue,
            Some("%") if meaning.get("discount_as") != "percent" => {
                "is a percentage, which its column is not; pass --set discount_as=percent"
            }
            Some(sign) if sign != "%" && meaning.discount_is_rate() => {
                "is an amount, which its column is not; pass --set discount_as=amount"
            }
            _ if meaning.discount_is_rate() && is_set("discount_percent") => {
                "is a second rate for this line; leave one column out with --ignore"
            }
            _ => continue,
        };
        return Err(order.problem_in(line, "discount", "ambiguous", message));
    }
    Ok(())
}

fn divide_price(order: &mut Record<'_>, line: usize, figures: &Figures) -> Result<(), Problem> {
    let own = &figures.lines[line];
    // Without both figures the command refuses the line, and says why.
    let Some(each) = own.price.zip(own.quantity).and_then(|(all, count)| all.checked_div(count))
    else {
        return Ok(());
    };
    if each != figures.rounded(each) {
        let message = "is the line's total, and does not divide by its quantity; split the line";
        return Err(order.problem_in(line, "unit_price", "too_precise", message));
    }
    order.set_in(line, "unit_price", plain(each));
    Ok(())
}

fn plain(number: Decimal) -> String {
    number.normalize().to_string()
}
