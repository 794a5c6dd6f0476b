//! The shop's simulation, with the checks that need no code.

#[path = "../../../../../application/shop/tests/shop/simulated.rs"]
mod simulated;

use std::time::Instant;

use ladework_simulation::Check;
use plain_shop::Result;

use self::simulated::simulated_shop;
use crate::figures::Figures;

/// On a thread of its own, since a simulation brings its own runtime.
pub(super) fn run(steps: usize) -> Result<Figures> {
    let measure = move || -> Result<Figures> {
        let shop = simulated_shop();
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
