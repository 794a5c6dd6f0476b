//! Ten bugs are each found under nine seeds of ten, and told in ten steps or fewer. Four more
//! are tried under one seed, to save time.

use std::ops::Range;

use ladework_simulation::Check::{self, Invariant};

use crate::theatre::{Bug, simulation};

/// How many of these seeds find the bug.
#[track_caller]
fn hits(bug: Bug, check: Check, seeds: Range<u64>) -> usize {
    let found = seeds.filter_map(|seed| simulation(bug).seed(seed).try_run().err());
    let steps = found.map(|story| {
        assert!(story.check() == check && story.steps() <= 10, "{story}");
        story.steps()
    });
    let steps: Vec<_> = steps.collect();
    println!("{bug:?} was told in {steps:?} steps");
    steps.len()
}

#[track_caller]
fn finds(bug: Bug, check: Check) {
    assert!(hits(bug, check, 0..10) >= 9);
}

#[test]
fn the_sound_theatre_passes_its_simulation() {
    simulation(None).steps(3000).require_full_coverage().run();
}

#[test]
fn overselling_under_a_race_is_found() {
    finds(Bug::CountsSeatsInAList, Invariant("no show is oversold"));
}

#[test]
fn a_refund_that_is_paid_twice_is_found() {
    finds(Bug::RefundsAgainUnderANewKey, Invariant("nobody is refunded twice"));
}

#[test]
fn a_compensation_that_is_skipped_after_a_cancellation_is_found() {
    finds(Bug::KeepsTheMoneyOfACancelledBooking, Invariant("a cancelled booking costs nothing"));
}

#[test]
fn a_timer_that_fires_after_it_was_cancelled_is_found() {
    finds(Bug::CancelsTheWrongTimer, Invariant("only an unpaid hold expires"));
}

#[test]
fn a_cent_that_is_lost_in_rounding_is_found() {
    finds(Bug::RoundsBothSharesDown, Invariant("the shares add up"));
}

#[test]
fn a_leak_between_tenants_is_found() {
    finds(Bug::CachesAcrossTenants, Check::Tenants);
}

#[test]
fn a_panic_is_found() {
    finds(Bug::DividesByTheFreeSeats, Check::Panics);
}

#[test]
fn a_status_that_leaves_its_table_is_found() {
    finds(Bug::AssignsAStatus, Check::Statuses);
}

#[test]
fn a_queue_that_never_rests_is_found() {
    assert_eq!(hits(Bug::PollsForEver, Check::Rest, 0..1), 1);
}

#[test]
fn a_rejection_that_leaves_a_trace_is_found() {
    finds(Bug::DrawsANumberBeforeRejecting, Check::Rejections);
}

#[test]
fn an_aggregate_that_reloads_as_another_is_found() {
    finds(Bug::EscapesOnEveryLoad, Check::Reloads);
}

#[test]
fn a_fault_on_large_input_is_found() {
    assert_eq!(hits(Bug::HasANarrowTill, Check::Faults, 0..1), 1);
}

#[test]
fn an_effect_that_a_crash_repeats_is_found() {
    assert_eq!(hits(Bug::MailsFromAHandler, Invariant("a show is announced once"), 0..1), 1);
}

#[test]
fn a_handler_that_reads_the_wall_clock_is_found() {
    assert_eq!(hits(Bug::ReadsTheWallClock, Check::Repeats, 0..1), 1);
}
