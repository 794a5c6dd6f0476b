//! The shop's simulation, with the checks that need no code.

#[path = "../../../../../application/shop/tests/shop/searches.rs"]
mod searches;

use std::time::Instant;

use ladework_simulation::{Check, Simulation};
use plain_shop::Result;
use shop_application::Shop;

use self::searches::Searches;
use crate::figures::Figures;

/// On a thread of its own, since a simulation brings its own runtime.
pub(super) fn run(steps: usize) -> Result<Figures> {
    let measure = move || -> Result<Figures> {
        let shop =
            Simulation::with_context(Shop::registry(), |world| Shop::new(Searches(world.clone())));
        let started = Instant::now();
        let report = shop.except(Check::Tenants).steps(steps).try_run()?;
        Ok(Figures::rate(report.steps(), started.elapsed().as_secs_f64()))
    };
    std::thread::spawn(measure).join().map_err(|_| "the simulation panicked")?
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_simulation_is_measured_in_steps_a_second() {
        assert!(super::run(100).unwrap().to_string().ends_with("/s"));
    }
}
