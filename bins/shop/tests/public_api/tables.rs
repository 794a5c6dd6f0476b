//! `ladework-store`.

use ladework_bus::Bus;
use ladework_model::Entity;
use ladework_store::testing::{Scratch, check_round_trip, drift, load};
use ladework_store::{Cell, Database, Engine, Keyring, Schema, Table, table};

use crate::hotel::{Booking, BookingParts, Deposit, Hotel, book, registry};

fn bookings() -> Table<Booking> {
    table! {
        Booking in "bookings" {
            id: key("reference"),
            status: column.guarded(),
            party: embedded("party_"),
            extras: children("booking_extras"),
            deposit: tagged("deposit_by", "deposit_details"),
            email: column.unique(),
            passport: encrypted,
            wishes: json.or_default(),
        }
    }
}

pub(crate) fn schema() -> Schema {
    let script = |engine| bookings().ddl(engine).leak();
    Schema::new("hotel")
        .migration("bookings", script(Engine::Sqlite), script(Engine::Postgres))
        .table(bookings())
}

pub(crate) async fn open(scratch: &Scratch) -> (Database, Bus<Hotel>) {
    let keys: Keyring = Keyring::generate_key().unwrap().parse().unwrap();
    let database = Database::open_with_keys(scratch.location(), schema(), keys).await.unwrap();
    (database.clone(), Bus::new(Hotel, registry(), database).unwrap())
}

ladework_store::on_both_engines! { an_aggregate_is_kept_through_its_casts }

async fn an_aggregate_is_kept_through_its_casts(scratch: Scratch) {
    let (database, bus) = open(&scratch).await;
    assert_eq!(drift(&database).await, Ok(vec![]));
    bus.send(book("B1")).await.unwrap();

    let booking: Booking = load(&database, book("B1").booking_id()).await.unwrap().unwrap();
    let parts = BookingParts { deposit: Deposit::Waived, ..booking.into_parts() };
    check_round_trip(&database, &Booking::from_parts(parts).unwrap()).await;

    let mut transaction = database.begin().await.unwrap();
    let change = "UPDATE bookings SET party_adults = $1";
    assert_eq!(transaction.execute(change, &[Cell::from(3)]).await, Ok(1));
    transaction.commit().await.unwrap();
    let rows = database.query("SELECT party_adults, deposit_by FROM bookings", &[]).await.unwrap();
    assert_eq!((rows[0].get::<i64>(0), rows[0].get::<String>(1)), (Ok(3), Ok("waived".to_owned())));

    let rotation = database.rotate_keys(|_| {}).await.unwrap();
    assert!(rotation.complete && rotation.unreadable == 0);
}
