//! What a run reaches, and how a team steers it.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use ladework_bus::{Caller, Registry, Sums, policy};
use ladework_simulation::{Check, Simulation};

use crate::theatre::{Booking, Bug, Cents, CloseShow, GetShow, OpenShow, Pay, Show, ShowClosed};
use crate::theatre::{ShowStatus, registry, simulation, theatre};

#[test]
fn the_same_seed_gives_the_same_run() {
    let commits = |seed| {
        let seen = Arc::<Mutex<Vec<String>>>::default();
        let noted = seen.clone();
        let watched = simulation(None).invariant("it is seen", move |world| {
            let bookings: Vec<_> = world.all::<Booking>().collect();
            noted.lock().unwrap().push(format!("{} {bookings:?}", world.now()));
        });
        (watched.seed(seed).steps(1000).run(), seen.lock().unwrap().clone())
    };
    let first = commits(7);
    assert!(first.1.len() > 100 && first == commits(7) && first != commits(8));
}

#[test]
fn the_report_names_what_was_never_reached() {
    let report = simulation(None).weight::<Pay>(0.0).steps(1000).run();
    assert_eq!(report.never_accepted(), ["ChargeAnswered", "RefundAnswered"]);
    let never =
        ["cancel from charging", "confirm from charging", "pay from held", "cancel from paid"];
    assert_eq!(report.never_taken(), never.map(|it| format!("BookingStatus: {it}")));
    assert!(report.to_string().contains("never accepted: ChargeAnswered (nothing led to it)"));
}

#[test]
#[should_panic(expected = "never taken: BookingStatus: pay from held")]
fn a_test_can_require_full_coverage() {
    simulation(None).weight::<Pay>(0.0).steps(50).require_full_coverage().run();
}

#[test]
#[should_panic(expected = "no message was accepted")]
fn an_empty_run_does_not_pass() {
    simulation(None).weight::<OpenShow>(0.0).steps(100).run();
}

#[test]
fn a_follow_up_that_is_not_registered_is_a_fault() {
    let registry = Registry::standard().command::<OpenShow>().command::<CloseShow>();
    let found =
        Simulation::with_context(registry, |world| theatre(None, world)).try_run().unwrap_err();
    assert!(
        found.to_string().ends_with("CountTakings: it was enqueued, and is not in the registry")
    );
}

#[test]
fn a_check_can_be_left_out() {
    for (bug, check) in
        [(Bug::AssignsAStatus, Check::Statuses), (Bug::HasANarrowTill, Check::Faults)]
    {
        assert!(simulation(bug).except(check).steps(1000).try_run().is_ok());
    }
}

#[test]
fn given_values_and_hints_reach_what_chance_would_not() {
    let no_odd_price = || {
        let odd = |show: Arc<Show>| show.price().get() == 31_337;
        simulation(None).steps(300).invariant("no odd price", move |it| !it.all().any(odd))
    };
    let price = Cents::new(31_337).unwrap();
    assert!(no_odd_price().try_run().is_ok());
    assert!(no_odd_price().values([price]).try_run().is_err());
    let hinted = no_odd_price().hint(move |_, dice| {
        OpenShow::new(dice.text("AB", 1..=2).parse().ok()?, "Tosca", price, 1).ok()
    });
    assert_eq!(hinted.try_run().unwrap_err().steps(), 1);
}

#[test]
fn callers_are_held_to_their_policies_and_events_can_be_read() {
    let registry =
        registry().policy(policy!(Show: any "guest").opens::<GetShow>().opens::<CloseShow>());
    let guest = Caller::read_write("ann").with_claim("guest", "true").unwrap();
    let report = Simulation::with_context(registry, |world| theatre(None, world))
        .caller(guest)
        .invariant("each closing is told", |world| {
            let closed = world.all::<Show>().filter(|show| show.status() == ShowStatus::Closed);
            closed.count() == world.events::<ShowClosed>().len()
        })
        .steps(1000)
        .run();
    assert!(report.accepted("CloseShow") > 10);
}

#[test]
fn a_projection_of_more_than_its_aggregate_differs_from_a_fresh_one() {
    static RATE: AtomicI64 = AtomicI64::new(1);
    let takings = Sums::<Show, String, i64>::new("takings", |show| {
        vec![(show.title().to_owned(), i64::from(show.price().get()) * RATE.fetch_add(1, Relaxed))]
    });
    let found = Simulation::with_context(registry().projection(&takings), |it| theatre(None, it));
    let found = found.try_run().unwrap_err();
    assert_eq!((found.check(), found.steps()), (Check::Projections, 1), "{found}");
}
