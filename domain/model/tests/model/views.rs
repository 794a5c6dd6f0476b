//! The prelude's getters, and views that are taken from getters.

use ladework_model::Writing;
use ladework_model::prelude::*;

use crate::support::codes;

#[value(copy, range = 1..=99)]
struct Seats(u8);

#[value]
struct Table {
    name: String,
    seats: Seats,
    extra: Option<Seats>,
}

#[value]
struct Room {
    head: Table,
    others: Vec<Table>,
    spare: Option<Table>,
}

impl Room {
    fn seats(&self) -> Result<Seats, Violations> {
        Seats::new(self.others().iter().chain([self.head()]).map(|it| it.seats().get()).sum())
    }
}

#[dto(from = Table)]
struct TableView {
    name: String,
    extra: Option<Seats>,
}

#[dto(from = Room)]
struct RoomView {
    #[from(head.name)]
    name: String,
    seats: Seats,
    others: Vec<TableView>,
    spare: Option<TableView>,
    #[from(default)]
    booked: bool,
}

fn table(name: &str, seats: u8) -> Table {
    Table::new(name, Seats::new(seats).unwrap(), Seats::new(2).ok()).unwrap()
}

#[test]
fn a_copy_field_is_returned_by_value_and_the_root_macros_still_lend_it() {
    #[ladework_model::dto]
    struct Lending {
        seats: Seats,
    }
    let table = table("oak", 4);
    let (seats, extra): (Seats, Option<Seats>) = (table.seats(), table.extra());
    let lending = Lending::new(seats);
    let lent: &Seats = lending.seats();
    assert_eq!((lent.get(), extra.map(|it| it.get())), (4, Some(2)));
}

#[test]
fn a_view_takes_each_field_from_the_getter_of_its_name() {
    let room = Room::new(table("oak", 4), vec![table("elm", 6)], None).unwrap();
    assert_eq!(
        Writing::api().json(&RoomView::try_from(&room).unwrap()).unwrap(),
        r#"{"name":"oak","seats":10,"others":[{"name":"elm","extra":2}],"spare":null,"booked":false}"#
    );
    let crowded = room.with_head(table("ash", 99)).unwrap();
    assert_eq!(codes(&RoomView::try_from(&crowded).unwrap_err()), ["too_large"]);
}
