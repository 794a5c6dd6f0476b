//! A theatre that sells tickets. It is sound, but for the one bug that it is given.

mod bookings;
mod shows;

use std::collections::HashMap;
use std::sync::Mutex;

use ladework_bus::Registry;
use ladework_simulation::{Simulation, World};

pub(crate) use self::bookings::*;
pub(crate) use self::shows::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bug {
    CountsSeatsInAList,
    RefundsAgainUnderANewKey,
    KeepsTheMoneyOfACancelledBooking,
    CancelsTheWrongTimer,
    RoundsBothSharesDown,
    CachesAcrossTenants,
    DividesByTheFreeSeats,
    AssignsAStatus,
    PollsForEver,
    DrawsANumberBeforeRejecting,
    EscapesOnEveryLoad,
    HasANarrowTill,
    MailsFromAHandler,
    ReadsTheWallClock,
}

pub(crate) struct Theatre {
    bug: Option<Bug>,
    /// Stands for a read model, which no commit checks.
    lists: World,
    titles: Mutex<HashMap<String, String>>,
    numbers: Mutex<HashMap<Option<String>, u32>>,
    mails: Mutex<Vec<String>>,
}

impl Theatre {
    fn has(&self, bug: Bug) -> bool {
        self.bug == Some(bug)
    }
}

pub(crate) fn registry() -> Registry<Theatre> {
    Registry::standard()
        .command::<OpenShow>()
        .command::<PostponeShow>()
        .command::<CloseShow>()
        .internal::<CountTakings>()
        .query::<GetShow>()
        .command::<Reserve>()
        .internal::<ExpireHold>()
        .command::<Pay>()
        .command::<Cancel>()
        .call::<Charge>()
        .call::<Refund>()
}

pub(crate) fn theatre(bug: Option<Bug>, world: &World) -> Theatre {
    let (titles, numbers, mails) = Default::default();
    Theatre { bug, lists: world.clone(), titles, numbers, mails }
}

/// The same invariants and the default settings, whichever the bug.
pub(crate) fn simulation(bug: impl Into<Option<Bug>>) -> Simulation<Theatre> {
    let bug = bug.into();
    Simulation::with_context(registry(), move |world| theatre(bug, world))
        .invariant("no show is oversold", |world| {
            world.all::<Show>().all(|show| seats_booked(world, &show) <= show.seats().into())
        })
        .invariant("nobody is refunded twice", |world| {
            let refunds = world.calls::<Refund>();
            (1..refunds.len()).all(|at| !refunds[..at].contains(&refunds[at]))
        })
        .invariant("only an unpaid hold expires", |world| {
            !world.all::<Booking>().any(|it| it.has_expired() && it.has_begun_paying())
        })
        .invariant("the shares add up", |world| {
            for booking in world.all::<Booking>() {
                assert_eq!(booking.for_artist() + booking.for_house(), booking.cents());
            }
        })
        .invariant("a show is announced once", |world| {
            let mails = world.context::<Theatre>().mails.lock().unwrap().clone();
            (1..mails.len()).all(|at| !mails[..at].contains(&mails[at]))
        })
        .at_rest("a cancelled booking costs nothing", |world| {
            let refunds = world.calls::<Refund>();
            let kept = world.calls::<Charge>().into_iter().find(|charge| {
                world.find(charge.booking()).is_some_and(|it| it.is_cancelled())
                    && refunds.iter().all(|refund| refund.booking() != charge.booking())
            });
            kept.map_or(Ok(()), |charge| Err(format!("{} was not refunded", charge.booking())))
        })
}

fn seats_booked(world: &World, show: &Show) -> usize {
    world.all::<Booking>().filter(|it| it.show() == show.id() && !it.is_cancelled()).count()
}
