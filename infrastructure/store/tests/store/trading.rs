//! A command is judged by the state that it leaves, not by the order of its statements.

use ladework_bus::{Bus, Handle, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Events, Id, aggregate, value};
use ladework_store::testing::{Scratch, load};
use ladework_store::{Database, Engine, Schema, table};

ladework_store::on_both_engines! {
    unique_values_of_any_kind_can_go_round_in_a_circle,
    a_trigger_for_other_writers_does_not_take_a_trade_for_one_of_theirs,
    a_mark_that_only_one_may_have_can_move,
    items_can_change_places_and_owners_under_a_unique_index,
    a_row_can_be_added_before_the_one_it_refers_to,
    a_duplicate_in_the_final_state_is_still_rejected,
}

#[value(chars = 1..=9)]
struct RunnerName(String);

#[value(chars = 3..=3)]
struct Bib(String);

#[value(range = 1..=4)]
struct Track(u8);

#[aggregate(key = RunnerName)]
struct Runner {
    id: Id<Runner>,
    bib: Bib,
    track: Track,
    locker: Option<u32>,
    captain: bool,
    coach: Option<String>,
    legs: Vec<String>,
    events: Events,
}

const BY_HAND: &str = "
    CREATE UNIQUE INDEX one_captain ON runners (captain) WHERE captain;
    CREATE UNIQUE INDEX one_runner_a_leg ON legs (value);";

/// Stores these runners in one commit, in this order.
#[command]
struct LineUp;

struct Team(Vec<Runner>);

impl Handle<LineUp> for Team {
    async fn handle(&self, _: &LineUp, work: &mut UnitOfWork) -> Outcome<()> {
        for runner in &self.0 {
            match work.find(&runner.id).await? {
                Some(stored) => stored.clone_from(runner),
                None => work.add(runner.clone())?,
            }
        }
        Ok(())
    }
}

fn runner(number: u8) -> Runner {
    Runner {
        id: format!("r{number}").parse().unwrap(),
        bib: Bib::new(format!("B0{number}")).unwrap(),
        track: Track::new(number).unwrap(),
        locker: Some(number.into()),
        captain: number == 3,
        coach: None,
        legs: ["a", "b", "c"].map(|leg| format!("{leg}{number}")).into(),
        events: Events::default(),
    }
}

async fn three_runners(scratch: &Scratch) -> (Database, [Runner; 3]) {
    three_runners_with(scratch, |_, _| String::new()).await
}

async fn three_runners_with(
    scratch: &Scratch,
    more_sql: fn(&Schema, Engine) -> String,
) -> (Database, [Runner; 3]) {
    let runners = table! {
        Runner in "runners" {
            id: key,
            bib: column.unique(),
            track: column.unique(),
            locker: column.unique(),
            captain: column,
            coach: column,
            legs: children("legs"),
        }
    };
    let [sqlite, postgres] = [Engine::Sqlite, Engine::Postgres].map(|engine| {
        let coach = format!(r#""coach" {}"#, engine.pick("TEXT", "text"));
        let ddl = runners.ddl(engine).replace(&coach, &format!("{coach} REFERENCES runners"));
        &*format!("{ddl}{BY_HAND}").leak()
    });
    let schema = Schema::new("relay").migration("first", sqlite, postgres).table(runners);
    let (database, team) =
        (Database::open(scratch.location(), schema.clone()).await.unwrap(), [1, 2, 3].map(runner));
    crate::tables::run(&database, &more_sql(&schema, database.engine())).await;
    lines_up(&database, &team).await;
    (database, team)
}

async fn line_up(database: &Database, team: &[Runner]) -> Outcome<()> {
    let bus =
        Bus::new(Team(team.to_vec()), Registry::empty().command::<LineUp>(), database.clone());
    bus.unwrap().send(LineUp::new()).await
}

async fn lines_up(database: &Database, team: &[Runner]) {
    line_up(database, team).await.unwrap();
    is_stored(database, team).await;
}

async fn is_stored(database: &Database, team: &[Runner]) {
    for runner in team {
        assert_eq!(load(database, &runner.id).await.unwrap().as_ref(), Some(runner));
    }
}

async fn unique_values_of_any_kind_can_go_round_in_a_circle(scratch: Scratch) {
    let (database, [mut a, mut b, mut c]) = three_runners(&scratch).await;
    (a.bib, b.bib, c.bib) = (b.bib.clone(), c.bib.clone(), a.bib.clone());
    (a.locker, b.locker, c.locker) = (c.locker, a.locker, b.locker);
    lines_up(&database, &[a.clone(), b.clone(), c]).await;

    // Only one of the four tracks is free to step aside to.
    (a.track, b.track) = (b.track, a.track);
    lines_up(&database, &[a, b]).await;
}

async fn a_mark_that_only_one_may_have_can_move(scratch: Scratch) {
    let (database, [mut a, _, mut c]) = three_runners(&scratch).await;
    (a.captain, c.captain) = (true, false);
    lines_up(&database, &[a, c]).await;
}

async fn items_can_change_places_and_owners_under_a_unique_index(scratch: Scratch) {
    let (database, [mut a, mut b, _]) = three_runners(&scratch).await;
    a.legs.remove(0);
    b.legs.reverse();
    lines_up(&database, &[a.clone()]).await;
    lines_up(&database, &[b.clone()]).await;

    a.legs.extend(b.legs.pop());
    std::mem::swap(&mut a.legs[0], &mut b.legs[1]);
    lines_up(&database, &[a, b]).await;
}

async fn a_row_can_be_added_before_the_one_it_refers_to(scratch: Scratch) {
    let (database, [mut a, ..]) = three_runners(&scratch).await;
    a.coach = Some("r4".to_owned());
    assert!(line_up(&database, &[a.clone()]).await.unwrap_err().problem().is_none());
    lines_up(&database, &[a, runner(4)]).await;
}

async fn a_duplicate_in_the_final_state_is_still_rejected(scratch: Scratch) {
    let (database, team) = three_runners(&scratch).await;
    let [mut a, mut b, c] = team.clone();
    (a.bib, b.bib) = (b.bib.clone(), c.bib);
    let refused = line_up(&database, &[a, b]).await.unwrap_err();
    assert_eq!(refused.problem().unwrap().detail(), "another runner has the same bib");
    is_stored(&database, &team).await;
}

async fn a_trigger_for_other_writers_does_not_take_a_trade_for_one_of_theirs(scratch: Scratch) {
    let (database, [mut one, mut other, _]) =
        three_runners_with(&scratch, Schema::version_triggers).await;
    std::mem::swap(&mut one.bib, &mut other.bib);
    lines_up(&database, &[one, other]).await;
    let versions = crate::tables::rows(&database, "SELECT version FROM runners ORDER BY id").await;
    assert_eq!(versions, ["2", "2", "1"]);
}
