//! A context with everything that makes commands depend on each other.

use std::time::Duration;

use ladework_bus::{Failure, Handle, Outcome, UnitOfWork, command};
use ladework_model::{Events, Id, aggregate, event, value};

/// What a locker is called.
#[value(chars = 1..=20)]
pub struct LockerNumber(String);

/// Coins, a name and a colour.
#[aggregate(key = LockerNumber)]
pub struct Locker {
    id: Id<Locker>,
    coins: u32,
    /// Unique, which only the database knows.
    name: Option<String>,
    /// Never 2, which only the database knows.
    colour: u32,
    events: Events,
}

/// A locker's coins, name and colour.
pub(super) type Contents = (u32, Option<String>, u32);

#[event]
struct Touched {
    by: u32,
}

#[value]
pub(super) enum Deed {
    /// Adds its own, without looking.
    Open,
    /// Adds its own, if the other is absent.
    OpenUnless,
    Put,
    /// Moves coins to the other.
    Give,
    Name,
    /// Trades names with the other.
    Swap,
    /// Reads the other's coins, and makes its own the same.
    Copy,
    /// Puts coins in its own, and enqueues the same for the other.
    Forward,
    Paint,
}

/// Replies with the coins of its own locker.
#[command(subject = own, reply = u32)]
pub(super) struct Act {
    /// Even, and one more for its follow-up.
    number: u32,
    #[copy]
    deed: Deed,
    own: Id<Locker>,
    other: Id<Locker>,
    amount: u32,
}

pub(super) struct Lockers;

impl Handle<Act> for Lockers {
    async fn handle(&self, act: &Act, work: &mut UnitOfWork) -> Outcome<u32> {
        let touch = |locker: &mut Locker| locker.events.record(Touched::new(act.number()));
        let new = || Locker {
            id: act.own().clone(),
            coins: 1,
            name: None,
            colour: 0,
            events: Events::default(),
        };
        match act.deed() {
            Deed::OpenUnless if work.find(act.other()).await?.is_some() => {
                return Err(Failure::rejected("occupied", "the other is open"));
            }
            Deed::Open | Deed::OpenUnless => work.add(new())?,
            Deed::Put | Deed::Forward => work.load(act.own()).await?.coins += act.amount(),
            Deed::Name => work.load(act.own()).await?.name = Some(act.name()),
            Deed::Paint => work.load(act.own()).await?.colour = act.amount(),
            Deed::Copy => work.load(act.own()).await?.coins = work.read(act.other()).await?.coins,
            Deed::Give => {
                let (own, other) = work.load_both(act.own(), act.other()).await?;
                let short = || Failure::rejected("short", "there are too few coins");
                own.coins = own.coins.checked_sub(act.amount()).ok_or_else(short)?;
                other.coins += act.amount();
                touch(other);
            }
            Deed::Swap => {
                let (own, other) = work.load_both(act.own(), act.other()).await?;
                std::mem::swap(&mut own.name, &mut other.name);
                touch(other);
            }
        }
        if act.deed() == Deed::Forward {
            work.enqueue(act.follow_up());
        }
        // Gives others the time to change what it has read.
        if act.number().is_multiple_of(3) {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
        let own = work.load(act.own()).await?;
        touch(own);
        Ok(own.coins)
    }
}

impl Act {
    /// One of three names that its game has.
    pub(super) fn name(&self) -> String {
        format!("{}/{}", self.own().to_string().split('-').next().unwrap(), self.amount())
    }

    pub(super) fn follow_up(&self) -> Self {
        Self::new(
            self.number() + 1,
            Deed::Put,
            self.other().clone(),
            self.own().clone(),
            self.amount(),
        )
    }
}

impl Locker {
    pub(super) fn contents(&self) -> Contents {
        (self.coins, self.name.clone(), self.colour)
    }
}

pub(super) fn id(game: u32, nth: u32) -> Id<Locker> {
    format!("{game}-{nth}").parse().unwrap()
}
