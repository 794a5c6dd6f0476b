use std::time::UNIX_EPOCH;

use ladework_bus::prelude::*;

use super::{Bug, Theatre};

#[value(normalize(trim, uppercase), chars = 1..=20, example = "HAMLET")]
pub(crate) struct ShowCode(String);

#[value(copy, range = 1..=100_000)]
pub(crate) struct Cents(u32);

/// A title as a web page has it.
#[value(normalize(self::escape))]
pub(crate) struct Poster(String);

fn escape(text: &mut String) {
    *text = text.replace('&', "&amp;");
}

status! {
    pub(crate) enum ShowStatus {
        start OnSale;
        postpone: OnSale => Postponed,
        close: OnSale | Postponed => Closed,
    }
}

#[aggregate(key = ShowCode)]
pub(crate) struct Show {
    id: Id<Show>,
    title: String,
    poster: Option<Poster>,
    status: ShowStatus,
    price: Cents,
    seats: u8,
    taken: u8,
    events: Events,
}

#[event]
pub(crate) struct ShowClosed {
    show: Id<Show>,
}

impl Show {
    pub(super) fn take_seat(&mut self) -> Outcome<()> {
        if self.taken == self.seats {
            return Err(Failure::rejected("sold_out", "the show is sold out"));
        }
        self.taken += 1;
        Ok(())
    }

    pub(super) fn free_seat(&mut self) {
        self.taken = self.taken.saturating_sub(1);
    }
}

#[command(subject = show)]
pub(crate) struct OpenShow {
    show: Id<Show>,
    #[rule(chars = 1..=40)]
    title: String,
    price: Cents,
    #[rule(range = 1..=200)]
    seats: u8,
}

impl Handle<OpenShow> for Theatre {
    async fn handle(&self, command: &OpenShow, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, title) = (command.show().clone(), command.title().to_owned());
        if work.find(&id).await?.is_some() {
            return Err(Failure::rejected("already_exists", "the show is open already"));
        }
        let poster = self.has(Bug::EscapesOnEveryLoad).then(|| Poster::new(&*title)).transpose()?;
        let (status, price, seats) = (ShowStatus::OnSale, command.price(), command.seats());
        work.add(Show {
            id,
            title,
            poster,
            status,
            price,
            seats,
            taken: 0,
            events: Events::default(),
        })
    }
}

#[command(subject = show)]
pub(crate) struct PostponeShow {
    show: Id<Show>,
}

impl Handle<PostponeShow> for Theatre {
    async fn handle(&self, command: &PostponeShow, work: &mut UnitOfWork) -> Outcome<()> {
        let mail = format!("{:?}: {} is postponed", work.caller().tenant(), command.show());
        let show = work.load(command.show()).await?;
        show.status = if self.has(Bug::AssignsAStatus) {
            ShowStatus::Postponed
        } else {
            show.status.postpone()?
        };
        if self.has(Bug::MailsFromAHandler) {
            self.mails.lock().unwrap().push(mail);
        }
        Ok(())
    }
}

#[command(subject = show)]
pub(crate) struct CloseShow {
    show: Id<Show>,
}

impl Handle<CloseShow> for Theatre {
    async fn handle(&self, command: &CloseShow, work: &mut UnitOfWork) -> Outcome<()> {
        let show = work.load(command.show()).await?;
        show.status = show.status.close()?;
        show.events.record(ShowClosed::new(command.show().clone()));
        work.enqueue(CountTakings::new(command.show().clone()));
        Ok(())
    }
}

#[command(subject = show, reply = u64)]
pub(crate) struct CountTakings {
    show: Id<Show>,
}

impl Handle<CountTakings> for Theatre {
    async fn handle(&self, command: &CountTakings, work: &mut UnitOfWork) -> Outcome<u64> {
        let show = work.read(command.show()).await?;
        if self.has(Bug::PollsForEver) && show.taken > 0 {
            work.enqueue(command.clone());
        }
        let full_house = u64::from(show.price.get()) * u64::from(show.seats);
        if self.has(Bug::HasANarrowTill) {
            u16::try_from(full_house).map_err(Fault::new)?;
        }
        Ok(full_house)
    }
}

#[query(reply = String)]
pub(crate) struct GetShow {
    show: Id<Show>,
}

impl Answer<GetShow> for Theatre {
    async fn answer(&self, query: &GetShow, view: &View) -> Outcome<String> {
        let tenant = view.caller().tenant().filter(|_| !self.has(Bug::CachesAcrossTenants));
        let key = format!("{tenant:?} {}", query.show());
        if let Some(title) = self.titles.lock().unwrap().get(&key) {
            return Ok(title.clone());
        }
        let show = view.load(query.show()).await?;
        if self.has(Bug::DividesByTheFreeSeats) {
            return Ok(format!("{} want each seat", show.taken / (show.seats - show.taken)));
        }
        if self.has(Bug::ReadsTheWallClock) {
            return Ok(format!("{}, as of {:?}", show.title, UNIX_EPOCH.elapsed()));
        }
        self.titles.lock().unwrap().insert(key, show.title.clone());
        Ok(show.title)
    }
}
