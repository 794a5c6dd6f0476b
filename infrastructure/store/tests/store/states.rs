//! A state in columns.

use ladework_model::prelude::*;
use ladework_store::testing::{Scratch, check_round_trip, drift, load, save};
use ladework_store::{Database, Schema, table};

use crate::library::{Currency, Fee};
use crate::tables::{rows, run};
use crate::unlisted::{Serial, printed};

ladework_store::on_both_engines! {
    each_state_round_trips_with_its_data,
    one_save_writes_each_state_that_was_passed,
    a_save_refuses_a_state_that_was_put_in_place,
    sql_cannot_give_a_state_other_data_than_its_own,
    a_row_that_lacks_its_state_s_data_is_named,
}

status! {
    enum Stage {
        start Filed;
        assess: Filed => Assessed { fee: Fee, assessor: String },
        settle: Assessed => Settled { fee, days: u8 },
        withdraw: Filed | Assessed => Withdrawn { fee },
    }
}

#[aggregate(key = Serial)]
struct Claim {
    id: Id<Claim>,
    stage: State<Stage>,
    events: Events,
}

async fn claims(scratch: &Scratch, edit: fn(String) -> String) -> Database {
    printed(scratch, table! { Claim in "claims" { id: key, .. } }, edit).await
}

fn filed(id: &str) -> Claim {
    Claim { id: id.parse().unwrap(), stage: State::start(), events: Events::default() }
}

fn assessed(id: &str) -> Claim {
    let mut claim = filed(id);
    claim.stage.assess(Fee::new(900, Currency::Eur).unwrap(), "Bo".into()).unwrap();
    claim
}

async fn each_state_round_trips_with_its_data(scratch: Scratch) {
    let database = claims(&scratch, |ddl| ddl).await;
    assert_eq!(drift(&database).await, Ok(vec![]));
    let (mut settled, mut early, mut late) = (assessed("a"), filed("b"), assessed("c"));
    for claim in [&filed("a"), &settled, &early, &late] {
        check_round_trip(&database, claim).await;
    }
    settled.stage.settle(3).unwrap();
    early.stage.withdraw().unwrap();
    late.stage.withdraw().unwrap();
    for claim in [&settled, &early, &late] {
        check_round_trip(&database, claim).await;
    }
    let sql = "SELECT stage, fee_cents, days FROM claims WHERE assessor IS NULL AND id = 'a'";
    let cells = database.query(sql, &[]).await.unwrap().remove(0).into_cells();
    assert_eq!(cells, ["settled".into(), 900.into(), 3.into()]);
}

async fn sql_cannot_give_a_state_other_data_than_its_own(scratch: Scratch) {
    let database = claims(&scratch, |ddl| ddl).await;
    save(&database, &assessed("a")).await.unwrap();
    for (change, refusal) in [
        ("assessor = NULL", "claims_assessor_fits_status"),
        ("days = 1", "claims_days_fits_status"),
        ("stage = 'settled', assessor = NULL", "claims_days_fits_status"),
        (
            "stage = 'filed', assessor = NULL, fee_cents = NULL, fee_currency = NULL",
            "cannot change",
        ),
    ] {
        let error = database.execute(&format!("UPDATE claims SET {change}"), &[]).await;
        assert!(error.as_ref().is_err_and(|it| it.to_string().contains(refusal)), "{error:?}");
    }
}

async fn a_row_that_lacks_its_state_s_data_is_named(scratch: Scratch) {
    let database = claims(&scratch, |ddl| ddl.replace("CHECK (CASE", "CHECK (true OR CASE")).await;
    save(&database, &assessed("a")).await.unwrap();
    database.execute("UPDATE claims SET assessor = NULL", &[]).await.unwrap();
    assert_eq!(
        load(&database, filed("a").id()).await.unwrap_err().to_string(),
        "table claims, key a, column assessor: /assessor: is required when the status is assessed"
    );
}

async fn one_save_writes_each_state_that_was_passed(scratch: Scratch) {
    let database = claims(&scratch, |ddl| ddl).await;
    // They must not take the later states for another writer's.
    let schema = Schema::new("works").table(table! { Claim in "claims" { id: key, .. } });
    run(&database, &schema.version_triggers(database.engine())).await;
    let (mut settled, mut withdrawn) = (assessed("a"), assessed("b"));
    settled.stage.settle(3).unwrap();
    withdrawn.stage.withdraw().unwrap();
    for claim in [&filed("a"), &settled, &filed("b"), &withdrawn] {
        check_round_trip(&database, claim).await;
    }
    assert_eq!(rows(&database, "SELECT version FROM claims").await, ["2", "2"]);
}

async fn a_save_refuses_a_state_that_was_put_in_place(scratch: Scratch) {
    let database = claims(&scratch, |ddl| ddl).await;
    save(&database, &filed("a")).await.unwrap();
    // The trigger would let this one pass.
    let restored = Claim { stage: State::restore(assessed("a").stage.get()), ..filed("a") };
    let refusal = save(&database, &restored).await.unwrap_err().to_string();
    assert!(refusal.contains("claim a: its stage was replaced"), "{refusal}");
    assert_eq!(load(&database, restored.id()).await, Ok(Some(filed("a"))));
}
