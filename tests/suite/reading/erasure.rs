//! An erasure reaches what projections have kept.

use ladework_bus::prelude::*;
use ladework_bus::{Bus, Registry};
use ladework_store::testing::Scratch;
use ladework_store::{Database, Engine, Schema, table};

use super::market::Code;

ladework_store::on_both_engines! { an_erased_name_is_in_no_sum_no_row_and_no_search }

#[value(personal, chars = 1..=40)]
struct Surname(String);

#[aggregate(key = Code)]
struct Guest {
    id: Id<Guest>,
    surname: Surname,
    events: Events,
}

list! {
    struct Guests of Guest {
        search { surname }
    }
}

const NAMESAKES: Sums<Guest, Surname, ()> =
    Sums::new("namesakes", |guest| vec![(guest.surname.clone(), ())]);
const BADGES: Rows<Guest, u8, Surname> =
    Rows::new("badges", |guest| vec![(1, guest.surname.clone())]);

#[command(subject = guest)]
struct Arrive {
    guest: Id<Guest>,
    surname: Surname,
}

#[command(subject = guest)]
struct Forget {
    guest: Id<Guest>,
}

struct Hotel;

impl Handle<Arrive> for Hotel {
    async fn handle(&self, arrive: &Arrive, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, surname) = (arrive.guest().clone(), arrive.surname().clone());
        work.add(Guest { id, surname, events: Events::default() })
    }
}

impl Handle<Forget> for Hotel {
    async fn handle(&self, forget: &Forget, work: &mut UnitOfWork) -> Outcome<()> {
        work.erase(forget.guest()).await
    }
}

async fn traces(database: &Database) -> [usize; 3] {
    let mut found = [0; 3];
    for (table, found) in ["sums", "rows", "texts"].iter().zip(&mut found) {
        let sql = format!("SELECT 1 FROM ladework_{table} WHERE upper(data) LIKE '%OKONKWO%'");
        *found = database.query(&sql, &[]).await.unwrap().len();
    }
    found
}

async fn an_erased_name_is_in_no_sum_no_row_and_no_search(scratch: Scratch) {
    let schema = Schema::new("hotel").table(table! { Guest in "guests" { id: key, .. } });
    let [sqlite, postgres] = [Engine::Sqlite, Engine::Postgres].map(|it| &*schema.ddl(it).leak());
    let schema = schema.migration("guests", sqlite, postgres);
    let database = Database::open(scratch.location(), schema).await.unwrap();
    let registry = Registry::standard().command::<Arrive>().command::<Forget>();
    let registry = registry.projection(&NAMESAKES).projection(&BADGES).searchable::<Guests>();
    let bus = Bus::new(Hotel, registry, database.clone()).unwrap();

    let guest: Id<Guest> = "G1".parse().unwrap();
    bus.send(Arrive::new(guest.clone(), "Okonkwo".parse().unwrap())).await.unwrap();
    assert_eq!(traces(&database).await, [1, 1, 1]);
    bus.send(Forget::new(guest)).await.unwrap();
    assert_eq!(traces(&database).await, [0, 0, 0]);
}
