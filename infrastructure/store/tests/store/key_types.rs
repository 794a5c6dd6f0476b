//! Keys in `uuid` and `bigint` columns, in tables that were there first.

use ladework_bus::ports::Repository;
use ladework_bus::{Bus, Handle, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Events, Id, aggregate, value};
use ladework_store::testing::{Scratch, check_round_trip, drift, load, save};
use ladework_store::{CellType, Database, Error, Schema, Table, table};
use tokio::task::JoinSet;
use uuid::Uuid;

use crate::library::{Pin, pin};
use crate::tables::{NEW_KEY, OLD_KEY, rows, run, schema_of};

ladework_store::on_both_engines! {
    uuid_keys_reach_children_references_and_secrets,
    a_uuid_key_is_removed_and_used_again_unless_something_refers_to_it,
    a_key_that_its_column_cannot_hold_is_not_found_and_not_saved,
    a_table_of_another_tool_keeps_its_columns_and_its_foreign_keys,
    a_key_column_of_another_type_than_the_mapping_says_is_named,
}

#[value]
struct CardId(Uuid);

#[aggregate(key = CardId)]
struct Card {
    id: Id<Card>,
    replaces: Option<Id<Card>>,
    pin: Pin,
    stamps: Vec<u8>,
    partners: Vec<Id<Card>>,
    events: Events,
}

#[value(chars = 1..=30)]
struct RoomNumber(String);

#[aggregate(key = RoomNumber)]
struct Room {
    id: Id<Room>,
    floor: i32,
    events: Events,
}

fn cards() -> Table<Card> {
    let cards = table! {
        Card in "cards" { id: key, replaces: column.uuid(), pin: encrypted, stamps: children, partners: references.key("owner_id").uuid() }
    };
    cards.key_type(CellType::Uuid)
}

fn rooms() -> Table<Room> {
    table! { Room in "rooms" { id: key, .. } }.key_type(CellType::Integer)
}

fn card(number: u128, stamps: &[u8]) -> Card {
    let id = |number| Uuid::from_u128(0xabc << 100 | number).to_string().parse().unwrap();
    let (replaces, stamps) = (number.checked_sub(1).map(id), stamps.to_vec());
    Card {
        id: id(number),
        replaces,
        pin: pin("4711"),
        stamps,
        partners: Vec::new(),
        events: Events::default(),
    }
}

fn room(number: &str, floor: i32) -> Room {
    Room { id: number.parse().unwrap(), floor, events: Events::default() }
}

async fn uuid_keys_reach_children_references_and_secrets(scratch: Scratch) {
    let open = async |keys: &str| {
        let (schema, keys) = (schema_of(cards(), |ddl| ddl), keys.parse().unwrap());
        Database::open_with_keys(scratch.location(), schema, keys).await.unwrap()
    };
    let database = open(OLD_KEY).await;
    assert_eq!(drift(&database).await, Ok(Vec::new()));
    // Together, so that they share statements.
    let lives = (0..20).map(|number| {
        let database = database.clone();
        async move {
            for stamps in [&[1, 2, 3][..], &[1, 9], &[4, 9, 7]] {
                check_round_trip(&database, &card(number, stamps)).await;
            }
        }
    });
    lives.collect::<JoinSet<_>>().join_all().await;
    let joined = "SELECT newer.id FROM cards AS newer JOIN cards ON cards.id = newer.replaces
                  JOIN stamps ON card_id = cards.id WHERE position = 0 ORDER BY 1";
    let found = database.query(joined, &[]).await.unwrap();
    assert_eq!((found.len(), found[0].get(0)), (19, Ok(Uuid::from_u128(0xabc << 100 | 1))));

    let rotation = open(&format!("{NEW_KEY},{OLD_KEY}")).await.rotate_keys(|_| {}).await.unwrap();
    assert_eq!((rotation.resealed, rotation.complete), (20, true));
    let last = card(19, &[4, 9, 7]);
    assert_eq!(load(&open(NEW_KEY).await, &last.id).await, Ok(Some(last)));
}

#[command(subject = card)]
struct Shred {
    card: Id<Card>,
}

struct Desk;

impl Handle<Shred> for Desk {
    async fn handle(&self, command: &Shred, work: &mut UnitOfWork) -> Outcome<()> {
        work.remove(command.card()).await.map(drop)
    }
}

async fn a_uuid_key_is_removed_and_used_again_unless_something_refers_to_it(scratch: Scratch) {
    let (schema, keys) = (schema_of(cards(), |ddl| ddl), OLD_KEY.parse().unwrap());
    let database = Database::open_with_keys(scratch.location(), schema, keys).await.unwrap();
    let bus = Bus::new(Desk, Registry::empty().command::<Shred>(), database.clone()).unwrap();
    let first = card(1, &[1]);
    let second = Card { partners: vec![first.id.clone()], ..card(2, &[2]) };
    check_round_trip(&database, &first).await;
    check_round_trip(&database, &second).await;

    assert!(bus.send(Shred::new(first.id.clone())).await.unwrap_err().problem().is_some());
    bus.send(Shred::new(second.id.clone())).await.unwrap();
    bus.send(Shred::new(first.id.clone())).await.unwrap();
    check_round_trip(&database, &first).await;
    assert_eq!(rows(&database, "SELECT version, value FROM cards, stamps").await, ["2|1"]);
}

async fn a_key_that_its_column_cannot_hold_is_not_found_and_not_saved(scratch: Scratch) {
    let database = Database::open(scratch.location(), schema_of(rooms(), |ddl| ddl)).await.unwrap();
    for number in ["7", "0", "-9223372036854775808"] {
        check_round_trip(&database, &room(number, 1)).await;
    }
    let keys = ["007", "7", "+7", "attic", "9223372036854775808", "0"];
    let found = database.load("room", &keys).await.unwrap().into_iter();
    let found: Vec<_> = found.map(|it| it.unwrap().is_some()).collect();
    assert_eq!(found, [false, true, false, false, false, true]);

    let refusal = save(&database, &room("007", 2)).await.unwrap_err();
    assert!(
        format!("{refusal:?}").contains("must print as a value of type Integer"),
        "{refusal:?}"
    );
    assert_eq!(rows(&database, "SELECT floor FROM rooms").await, ["1", "1", "1"]);
}

const THEIR_TABLES: &str = "
    CREATE TABLE floors (number integer PRIMARY KEY);
    CREATE TABLE rooms (id integer PRIMARY KEY, version integer NOT NULL DEFAULT 0,
        floor integer NOT NULL REFERENCES floors, painted text NOT NULL DEFAULT 'white');
    CREATE TABLE lamps (room_id integer NOT NULL REFERENCES rooms ON DELETE CASCADE);
    INSERT INTO floors VALUES (1), (2);
    INSERT INTO rooms (id, floor, painted) VALUES (12, 1, 'green');
    INSERT INTO lamps VALUES (12)";

async fn a_table_of_another_tool_keeps_its_columns_and_its_foreign_keys(scratch: Scratch) {
    let schema = Schema::new("house").migration("theirs", THEIR_TABLES, THEIR_TABLES);
    let database = Database::open(scratch.location(), schema.table(rooms())).await.unwrap();
    check_round_trip(&database, &room("12", 2)).await;
    check_round_trip(&database, &room("13", 1)).await;
    run(&database, "INSERT INTO lamps VALUES (13)").await;
    assert!(save(&database, &room("13", 3)).await.is_err());

    let lit = "SELECT id, floor, painted FROM rooms JOIN lamps ON room_id = id ORDER BY id";
    assert_eq!(rows(&database, lit).await, ["12|2|green", "13|1|white"]);
}

async fn a_key_column_of_another_type_than_the_mapping_says_is_named(scratch: Scratch) {
    let schema = Schema::new("house").migration("theirs", THEIR_TABLES, THEIR_TABLES);
    let schema = schema.table(rooms().key_type(CellType::Text));
    let Err(Error::Mismatch(problems)) = Database::open(scratch.location(), schema).await else {
        panic!("it opened")
    };
    assert_eq!(problems.concat().to_lowercase(), "rooms.id is integer, but is mapped as text");
}
