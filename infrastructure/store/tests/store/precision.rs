//! A migration's own column types change no value.

use chrono::{DateTime, Utc};
use ladework_model::prelude::*;
use ladework_store::testing::{Scratch, check_round_trip, save};
use ladework_store::{Database, Engine, table};
use rust_decimal::Decimal;

use crate::unlisted::{Serial, printed};

ladework_store::on_both_engines! {
    a_value_is_kept_or_refused_whatever_its_column_would_round,
    a_decimal_is_unique_by_value_without_the_index,
}

#[aggregate(key = Serial)]
struct Gauge {
    id: Id<Gauge>,
    rate: Decimal,
    read_at: DateTime<Utc>,
    earlier: Vec<Decimal>,
    events: Events,
}

async fn gauges(scratch: &Scratch, edit: fn(String) -> String) -> Database {
    let table =
        table! { Gauge in "gauges" { id: key, rate: column.unique(), earlier: children, .. } };
    printed(scratch, table, edit).await
}

fn gauge(id: &str, rate: &str, micros: i64, earlier: &str) -> Gauge {
    Gauge {
        id: id.parse().unwrap(),
        rate: rate.parse().unwrap(),
        read_at: DateTime::from_timestamp_micros(micros).unwrap(),
        earlier: vec![earlier.parse().unwrap()],
        events: Events::default(),
    }
}

async fn a_value_is_kept_or_refused_whatever_its_column_would_round(scratch: Scratch) {
    let narrow = |ddl: String| {
        ddl.replace("numeric", "numeric(10,2)").replace("timestamptz", "timestamptz(3)")
    };
    let database = gauges(&scratch, narrow).await;
    check_round_trip(&database, &gauge("a", "0.2500", 7000, "300")).await;
    for (finer, column) in [
        (gauge("a", "0.255", 7000, "300"), "table gauges, key a, column rate: is numeric(10,2)"),
        (gauge("b", "1", 7001, "300"), "table gauges, key b, column read_at: is timestamp(3)"),
        (gauge("c", "2", 7000, "0.001"), "table earlier, key c, column value: is numeric(10,2)"),
    ] {
        if database.engine() == Engine::Sqlite {
            check_round_trip(&database, &finer).await;
        } else {
            let refusal = save(&database, &finer).await.unwrap_err().to_string();
            assert!(refusal.contains(column), "{refusal}");
        }
    }
}

async fn a_decimal_is_unique_by_value_without_the_index(scratch: Scratch) {
    let no_index = |ddl: String| ddl.replace("CREATE UNIQUE INDEX", "-- CREATE UNIQUE INDEX");
    let database = gauges(&scratch, no_index).await;
    check_round_trip(&database, &gauge("a", "2.50", 0, "1")).await;
    check_round_trip(&database, &gauge("b", "250", 0, "1")).await;
    for rate in ["2.5", "2.50", "250.0"] {
        let refusal = save(&database, &gauge("c", rate, 0, "1")).await.unwrap_err().to_string();
        assert!(refusal.ends_with("same rate"), "{refusal}");
    }
}
