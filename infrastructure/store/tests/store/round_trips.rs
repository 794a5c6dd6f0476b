//! Generated values come back as they were saved, past every CHECK constraint.

use std::collections::BTreeMap;
use std::time::Duration;

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use ladework_model::testing::any;
use ladework_model::{Entity, Events, Id, aggregate, value};
use ladework_store::cast::CastError;
use ladework_store::testing::{Scratch, check_round_trip};
use ladework_store::{Database, table};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rust_decimal::Decimal;

use crate::library::{Code, Contact, Currency, Fee, MOST_LOANS, Pin, code, member};
use crate::tables::{OLD_KEY, open, schema_of};

ladework_store::on_both_engines! {
    every_cast_round_trips_through_inserts_and_updates,
    every_type_of_column_round_trips,
}

const CASES: usize = 100;

fn draw<T: ladework_model::Data>(runner: &mut TestRunner) -> T {
    any::<T>().new_tree(runner).unwrap().current()
}

async fn every_cast_round_trips_through_inserts_and_updates(scratch: Scratch) {
    let (database, runner) = (open(&scratch).await, &mut TestRunner::deterministic());
    for case in 0..CASES {
        let member = member(&format!("m{}", case / 4), |it| {
            it.name = draw(runner);
            it.dues = draw::<Fee>(runner).with_currency(Currency::Eur).unwrap();
            it.deposit = draw(runner);
            it.contact = draw(runner);
            it.reminders = draw(runner);
            it.interests = draw(runner);
            it.card = draw(runner);
            it.pin = draw(runner);
            it.verified_at = draw(runner);
            it.loans = draw(runner);
            it.loans.truncate(MOST_LOANS);
            it.branches = draw(runner);
        });
        check_round_trip(&database, &member).await;
    }
}

#[value]
struct Readings {
    flag: bool,
    small: i8,
    large: i64,
    real: f64,
    #[rule(range = 0.1..=0.7)]
    narrow: f32,
    #[rule(above = 0)]
    exact: Decimal,
    at: DateTime<Utc>,
    day: NaiveDate,
    time: NaiveTime,
    #[rule(items = 1..=3)]
    series: Vec<f64>,
    tally: BTreeMap<String, u64>,
    contact: Option<Contact>,
    pin: Pin,
    #[secret]
    note: Option<String>,
}

#[aggregate(key = Code)]
struct Survey {
    id: Id<Survey>,
    latest: Option<Readings>,
    whole: Readings,
    earlier: Vec<Readings>,
    took: Duration,
    extras: (u8, String),
    events: Events,
}

async fn every_type_of_column_round_trips(scratch: Scratch) {
    let surveys = table! {
        Survey in "table" {
            id: key("select"),
            latest: embedded("latest_").rename("latest_day", "Day \"one\""),
            whole: json,
            earlier: children("group"),
            took: column.convert(
                |took: &Duration| u32::try_from(took.as_secs()).map_err(CastError::new),
                |seconds| Ok(Duration::from_secs(seconds.into()))
            ),
            extras: serde_json,
        }
    };
    let (schema, keys) = (schema_of(surveys, |ddl| ddl), OLD_KEY.parse().unwrap());
    let database = Database::open_with_keys(scratch.location(), schema, keys).await.unwrap();

    let runner = &mut TestRunner::deterministic();
    for case in 0..CASES {
        let parts = SurveyParts {
            id: Id::new(code(&format!("s{}", case / 4))),
            latest: draw(runner),
            whole: draw(runner),
            earlier: draw(runner),
            took: Duration::from_secs(draw::<u32>(runner).into()),
            extras: (draw(runner), draw(runner)),
        };
        check_round_trip(&database, &Survey::from_parts(parts).unwrap()).await;
    }
}
