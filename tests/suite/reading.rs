//! Lookups, lists and projections, on both databases.

mod erasure;
mod lists;
mod lookups;
mod market;
mod projections;

/// `LADEWORK_SEED` picks another game.
fn dice() -> fastrand::Rng {
    fastrand::Rng::with_seed(std::env::var("LADEWORK_SEED").map_or(18, |it| it.parse().unwrap()))
}
