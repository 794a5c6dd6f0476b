//! A context with tenants, and one of everything that a tenant can have.

use std::sync::Mutex;
use std::time::Duration;

use ladework_bus::prelude::*;
use ladework_bus::{Bus, Caller, Options, Registry, policy};
use ladework_store::{Database, Engine, Keyring, Schema, table};
use ladework_worker::Worker;

use crate::rig::Site;

#[value(chars = 1..=20)]
pub(super) struct Nickname(String);

#[aggregate(key = Nickname)]
pub(super) struct Member {
    id: Id<Member>,
    email: String,
    pin: String,
    friends: Vec<Id<Member>>,
    events: Events,
}

#[event]
struct Joined {
    email: String,
}

/// Adds the member, or replaces it.
#[command(subject = member, reply = String)]
pub(super) struct Join {
    member: Id<Member>,
    email: String,
    friends: Vec<Id<Member>>,
}

#[command(subject = member)]
pub(super) struct Leave {
    member: Id<Member>,
}

/// Sets the timer `reminder`, and makes a call under the key `letter`.
#[command(subject = member)]
pub(super) struct Remind {
    member: Id<Member>,
}

/// Does nothing but be heard.
#[command]
pub(super) struct Ping;

#[call]
struct Write;

/// The member's email, pin, friends and number of events.
#[query(reply = String)]
pub(super) struct Describe {
    member: Id<Member>,
}

#[derive(Default)]
pub(super) struct Club(Mutex<Vec<String>>);

impl Club {
    /// Who each ping, call and answer came from, in order.
    pub(super) fn heard(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }

    fn hear(&self, what: &str, caller: &Caller) {
        self.0.lock().unwrap().push(format!("{what} by {caller}"));
    }
}

impl Handle<Join> for Club {
    async fn handle(&self, join: &Join, work: &mut UnitOfWork) -> Outcome<String> {
        let (id, email) = (join.member().clone(), join.email().to_owned());
        let (pin, friends, mut events) =
            (email.to_uppercase(), join.friends().to_vec(), Events::default());
        events.record(Joined::new(email.clone()));
        let member = Member { id, email, pin, friends, events };
        match work.find(join.member()).await? {
            Some(known) => *known = member,
            None => work.add(member)?,
        }
        Ok(work.caller().to_string())
    }
}

impl Handle<Leave> for Club {
    async fn handle(&self, leave: &Leave, work: &mut UnitOfWork) -> Outcome<()> {
        work.remove(leave.member()).await
    }
}

impl Handle<Remind> for Club {
    async fn handle(&self, _: &Remind, work: &mut UnitOfWork) -> Outcome<()> {
        work.set_timer("reminder", Ping::new(), work.now());
        work.call_with_key(Write::new(), "letter");
        Ok(())
    }
}

impl Handle<Ping> for Club {
    async fn handle(&self, _: &Ping, work: &mut UnitOfWork) -> Outcome<()> {
        self.hear("ping", work.caller());
        Ok(())
    }
}

impl Perform<Write> for Club {
    async fn perform(&self, _: &Write, attempt: &Attempt) -> Outcome<()> {
        self.hear(&format!("call {}", attempt.key()), attempt.caller());
        Ok(())
    }
}

impl Handle<Answered<Write>> for Club {
    async fn handle(&self, answer: &Answered<Write>, work: &mut UnitOfWork) -> Outcome<()> {
        self.hear(&format!("answer {}", answer.key()), work.caller());
        Ok(())
    }
}

impl Answer<Describe> for Club {
    async fn answer(&self, query: &Describe, view: &View) -> Outcome<String> {
        let Member { email, pin, friends, .. } = view.load(query.member()).await?;
        let friends: Vec<_> = friends.iter().map(ToString::to_string).collect();
        Ok(format!("{email} {pin} {friends:?} {}", view.history(query.member()).await?.len()))
    }
}

pub(super) fn registry() -> Registry<Club> {
    let registry = Registry::standard().command::<Join>().command::<Leave>().command::<Remind>();
    let own = policy!(Member: id == "member").opens::<Join>().opens::<Leave>().opens::<Remind>();
    registry.internal::<Ping>().call::<Write>().query::<Describe>().policy(own)
}

pub(super) fn schema() -> Schema {
    let members = table! {
        Member in "members" {
            id: key, email: column.unique(), pin: encrypted, friends: references("friends").key("owner"),
        }
    };
    let schema = Schema::new("club").tenants().table(members);
    let [sqlite, postgres] = [Engine::Sqlite, Engine::Postgres].map(|it| &*schema.ddl(it).leak());
    schema.migration("members", sqlite, postgres)
}

pub(super) struct House {
    pub(super) bus: Bus<Club>,
    pub(super) database: Database,
    pub(super) key: String,
}

impl House {
    pub(super) async fn beside(site: &Site) -> Self {
        Self::open(site, registry(), Keyring::generate_key().unwrap()).await
    }

    pub(super) async fn open(site: &Site, registry: Registry<Club>, key: String) -> Self {
        let (place, keys) = (site.elsewhere(), key.parse().unwrap());
        let database = Database::open_with_keys(&place, schema(), keys).await.unwrap();
        Self { bus: Bus::new(Club::default(), registry, database.clone()).unwrap(), database, key }
    }

    pub(super) async fn join(
        &self,
        by: &Caller,
        member: &str,
        email: &str,
        friends: &[&str],
    ) -> Outcome<()> {
        self.bus.send_with(join(member, email, friends), from(by)).await.map(drop)
    }

    pub(super) async fn describe(&self, by: &Caller, member: &str) -> String {
        let described = self.bus.ask_as(Describe::new(member.parse().unwrap()), by).await;
        described.unwrap_or_else(|failure| failure.to_string())
    }

    pub(super) fn worker(&self) -> Worker {
        Worker::new(self.bus.dispatcher().clone(), self.database.clone())
    }

    pub(super) async fn drain(&self) {
        tokio::time::timeout(Duration::from_mins(4), self.worker().drain()).await.unwrap().unwrap();
    }
}

pub(super) fn join(member: &str, email: &str, friends: &[&str]) -> Join {
    let friends = friends.iter().map(|friend| friend.parse().unwrap()).collect();
    Join::new(member.parse().unwrap(), email.to_owned(), friends)
}

pub(super) fn from(caller: &Caller) -> Options {
    Options::new().caller(caller.clone())
}

/// The program in this tenant. The empty name is none.
pub(super) fn tenant(name: &str) -> Caller {
    name.parse().map(|tenant| Caller::default().in_tenant(tenant)).unwrap_or_default()
}
