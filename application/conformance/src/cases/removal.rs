//! Removing an aggregate, and using its key again.

use ladework_bus::{Bus, Handle, Outcome, Registry, Subject, UnitOfWork, command};
use ladework_model::Id;

use crate::Adapter;
use crate::site::{Site, add, id};
use crate::tallies::{Figures, Tally};

#[command(subject = tally)]
struct Strike {
    tally: Id<Tally>,
}

struct Clerk;

impl Handle<Strike> for Clerk {
    async fn handle(&self, command: &Strike, work: &mut UnitOfWork) -> Outcome<()> {
        work.remove(command.tally()).await
    }
}

pub async fn a_key_is_used_again_with_a_new_history_and_a_new_version(site: Site<impl Adapter>) {
    let clerk = Bus::new(Clerk, Registry::empty().command::<Strike>(), site.store.clone()).unwrap();
    let version = async || site.store.load("tally", &["a"]).await.unwrap().remove(0).unwrap();
    site.bus.send(add("a", 1)).await.unwrap();
    let old = version().await.unwrap().version;
    clerk.send(Strike::new(id("a"))).await.unwrap();
    assert!(version().await.is_none());

    site.bus.send(add("a", 2)).await.unwrap();
    assert!(version().await.unwrap().version > old);
    assert_eq!(site.figures("a").await, Figures::after([2]));
    assert_eq!(site.store.history(&Subject::of(&id("a"))).await.unwrap().len(), 1);
    assert_eq!(site.store.unrelayed(9).await.unwrap().len(), 2);
}
