//! A context that is just large enough.

use std::time::Duration;

use ladework_bus::{Answer, Failure, Handle, Outcome, Registry, UnitOfWork, View, command, query};
use ladework_model::{Events, Id, aggregate, event, value};

#[value(chars = 1..=20)]
pub(crate) struct ShelfCode(String);

#[aggregate(key = ShelfCode)]
pub(crate) struct Shelf {
    id: Id<Shelf>,
    books: u32,
    events: Events,
}

#[event]
pub(crate) struct ShelfEmptied {
    shelf: Id<Shelf>,
}

#[command(subject = shelf, reply = u32)]
pub(crate) struct TakeBooks {
    shelf: Id<Shelf>,
    books: u32,
}

#[command(subject = shelf)]
pub(crate) struct BuildShelf {
    shelf: Id<Shelf>,
}

#[command]
pub(crate) struct Dawdle {
    seconds: u64,
}

#[query(reply = u32)]
pub(crate) struct CountBooks {
    shelf: Id<Shelf>,
}

pub(crate) struct Library;

impl Handle<TakeBooks> for Library {
    async fn handle(&self, command: &TakeBooks, work: &mut UnitOfWork) -> Outcome<u32> {
        let it = work.load(command.shelf()).await?;
        let before = std::mem::take(&mut it.books);
        assert!(command.books() > 0, "nothing to take");
        let too_few = || Failure::rejected("too_few", "the shelf has too few books");
        it.books = before.checked_sub(command.books()).ok_or_else(too_few)?;
        if it.books == 0 {
            it.events.record(ShelfEmptied::new(it.id.clone()));
        }
        Ok(it.books)
    }
}

impl Handle<BuildShelf> for Library {
    async fn handle(&self, command: &BuildShelf, work: &mut UnitOfWork) -> Outcome<()> {
        work.add(Shelf { id: command.shelf().clone(), books: 0, events: Events::default() })
    }
}

impl Handle<Dawdle> for Library {
    async fn handle(&self, command: &Dawdle, _: &mut UnitOfWork) -> Outcome<()> {
        tokio::time::sleep(Duration::from_secs(command.seconds())).await;
        Ok(())
    }
}

impl Answer<CountBooks> for Library {
    async fn answer(&self, query: &CountBooks, view: &View) -> Outcome<u32> {
        Ok(view.load(query.shelf()).await?.books)
    }
}

pub(crate) fn registry() -> Registry<Library> {
    Registry::standard().command::<TakeBooks>().command::<Dawdle>().query::<CountBooks>()
}

pub(crate) fn poetry() -> Id<Shelf> {
    "poetry".parse().unwrap()
}

pub(crate) fn shelf(books: u32) -> Shelf {
    Shelf { id: poetry(), books, events: Events::default() }
}
