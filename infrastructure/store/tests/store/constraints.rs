//! The printed DDL holds hand-written SQL to the model.

use ladework_model::Status;
use ladework_store::Engine;
use ladework_store::testing::{Scratch, check_round_trip, load, save};

use crate::library::{Standing, id, in_full, member};
use crate::tables::{members, open, schema_of};

ladework_store::on_both_engines! {
    sql_that_breaks_a_rule_is_refused,
    sql_can_make_exactly_the_status_changes_in_the_table,
    one_save_can_pass_through_several_statuses,
    a_save_cannot_take_a_status_backwards,
}

async fn sql_that_breaks_a_rule_is_refused(scratch: Scratch) {
    let database = open(&scratch).await;
    save(&database, &member("m1", in_full)).await.unwrap();
    for change in [
        "members SET nickname = ''",
        "members SET nickname = 'twenty-one characters'",
        "members SET dues = -1",
        "members SET deposit_fee_currency = 'gbp'",
        "members SET deposit_fee_currency = NULL",
        "members SET deposit_fee_cents = NULL, deposit_fee_currency = NULL",
        "members SET contact_room = 256",
        "members SET interests = '{}'",
        "members SET card_kind = 'gold'",
        "members SET card = NULL",
        "loans SET days = 91",
    ] {
        let error = database.execute(&format!("UPDATE {change}"), &[]).await.expect_err(change);
        assert!(error.to_string().to_lowercase().contains("check constraint"), "{change}: {error}");
    }
    assert_eq!(load(&database, &id("m1")).await, Ok(Some(member("m1", in_full))));
}

async fn sql_can_make_exactly_the_status_changes_in_the_table(scratch: Scratch) {
    let database = open(&scratch).await;
    let mut made = Vec::new();
    for from in Standing::STATES {
        for to in Standing::STATES.iter().filter(|to| *to != from) {
            let key = format!("{from} {to}");
            save(&database, &member(&key, |it| it.standing = *from)).await.unwrap();
            let sql = "UPDATE members SET standing = $1 WHERE id = $2";
            match database.execute(sql, &[to.name().into(), key.as_str().into()]).await {
                Ok(_) => made.push(key),
                Err(why) => assert!(why.to_string().contains("members.standing cannot change")),
            }
        }
    }
    assert_eq!(made, ["applied active", "active suspended", "active left", "suspended left"]);
}

async fn one_save_can_pass_through_several_statuses(scratch: Scratch) {
    let database = open(&scratch).await;
    for standing in [Standing::Applied, Standing::Suspended] {
        check_round_trip(&database, &member("m1", |it| it.standing = standing)).await;
    }
}

async fn a_save_cannot_take_a_status_backwards(scratch: Scratch) {
    let database = open(&scratch).await;
    save(&database, &member("m1", |it| it.standing = Standing::Left)).await.unwrap();
    let error = save(&database, &member("m1", |_| {})).await.unwrap_err();
    assert!(error.to_string().contains("members.standing cannot change"), "{error}");
}

#[test]
fn a_schema_prints_all_its_tables_or_those_of_one_mapping() {
    let branches = ladework_store::table! { crate::library::Branch in "branches" { id: key } };
    let schema = schema_of(members(), |ddl| ddl).table(branches);
    assert_eq!(schema.aggregates().collect::<Vec<_>>(), ["member", "branch"]);

    let engine = Engine::Postgres;
    let [members, branches] = ["member", "branches"].map(|it| schema.ddl_of(it, engine).unwrap());
    assert_eq!(schema.ddl(engine), format!("{members}\n{branches}"));
    assert!(members.contains("CREATE TRIGGER") && !branches.contains("CREATE TRIGGER"));
    assert_eq!(schema.ddl_of("shelf", engine), None);
}
