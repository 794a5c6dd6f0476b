//! The specification of each ready-made value.

mod currencies;
mod laws;
mod measures;
mod money;
mod money_properties;
mod outside_data;
mod people;
#[cfg(feature = "phone")]
mod phone;
mod places;
mod shipping;
mod time;

use std::fmt::Debug;
use std::str::FromStr;

use ladework_model::{Input, ReadError, Reading, Violations};

#[track_caller]
fn parse<T: FromStr<Err = Violations>>(text: &str) -> T {
    text.parse().unwrap()
}

/// Why `text` is not a `T`.
#[track_caller]
fn refusal<T: FromStr<Err = Violations> + Debug>(text: &str) -> String {
    text.parse::<T>().unwrap_err().to_string()
}

/// The pointer and code of each violation in `json`.
#[track_caller]
fn violations<T: Input + Debug>(json: &str) -> Vec<String> {
    match Reading::api().json::<T>(json) {
        Err(ReadError::Invalid(found)) => {
            found.iter().map(|it| format!("{} {}", it.pointer(), it.code())).collect()
        }
        other => panic!("expected violations, not {other:?}"),
    }
}
