//! The specification of companies, figures and metrics.

mod company;
mod figures;
mod laws;

use std::str::FromStr;

use ladework_model::Violations;

#[track_caller]
fn parse<T: FromStr<Err = Violations>>(text: &str) -> T {
    text.parse().unwrap()
}
