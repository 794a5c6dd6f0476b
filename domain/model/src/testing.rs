//! Property tests that follow from a declaration. Turn on the `proptest` feature in
//! `[dev-dependencies]`.
//!
//! | Call | What it does |
//! |---|---|
//! | [`any::<T>()`](any) | A proptest strategy that yields only valid values and reaches the boundaries |
//! | [`check`] | Runs a test on a strategy's values, seeded, and shrinks a failure |
//! | [`check_laws::<T>()`](check_laws) | Checks every [`Law`] of a value object |
//! | [`check_dto_laws::<T>()`](check_dto_laws) | The same for a DTO, which has no hash and no text form |
//! | [`drive_status::<S>()`](drive_status) | Drives a status through random transitions |
//!
//! ```
//! use ladework_model::testing::{any, check, check_dto_laws};
//!
//! check(any::<Vec<String>>(), |words| assert!(words.iter().all(|word| !word.contains('\0'))));
//! check_dto_laws::<Vec<Option<u8>>>();
//! ```
//!
//! Every run tries the same 256 cases. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` change that.

pub(crate) mod anatomy;
mod driver;
mod fits;
pub(crate) mod generate;
mod law;
mod laws;
mod neighbours;
mod scalars;
mod strategy;
mod text;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

pub use self::driver::drive_status;
pub use self::law::Law;
pub use self::laws::{check_dto_laws, check_laws, check_laws_except};
pub use self::strategy::any;

/// Runs `test` on values from `strategy`. The run is seeded and writes no file.
///
/// # Panics
///
/// If `test` panics, with the simplest value that was found to make it do so.
#[track_caller]
pub fn check<S: Strategy>(strategy: S, test: impl Fn(S::Value)) {
    run(&strategy, |value| {
        test(value);
        Ok(())
    });
}

#[track_caller]
fn run<S: Strategy>(strategy: &S, test: impl Fn(S::Value) -> Result<(), String>) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(0);
    }
    match TestRunner::new(config).run(strategy, |value| test(value).map_err(TestCaseError::fail)) {
        Ok(()) => {}
        Err(TestError::Fail(reason, value)) => {
            panic!("{reason}\nsimplest failing value: {value:?}")
        }
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}
