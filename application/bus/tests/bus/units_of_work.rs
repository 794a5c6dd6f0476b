//! What a handler can ask of its unit of work, and what it cannot leave in it.

use ladework_bus::testing::Scenario;
use ladework_bus::{Answer, Caller, Handle, Outcome, Registry, UnitOfWork, View, command, query};
use ladework_model::{Events, Id, Violation, aggregate, entity, value};

#[value(chars = 1..=9)]
struct JugName(String);

#[entity]
struct Sticker {
    #[rule(chars = 1..=5)]
    text: String,
}

#[aggregate(key = JugName, check = Self::holds_it)]
struct Jug {
    id: Id<Jug>,
    #[rule(range = 1..=9)]
    size: u32,
    litres: u32,
    stickers: Vec<Sticker>,
    events: Events,
}

impl Jug {
    fn holds_it(&self) -> Result<(), Violation> {
        let overflows = Violation::new("overflows", "is more than the jug holds").at("/litres");
        if self.litres <= self.size { Ok(()) } else { Err(overflows) }
    }
}

#[command(subject = from)]
struct Pour {
    from: Id<Jug>,
    to: Id<Jug>,
}

/// Fills the first with one litre, the second with two, and so on.
#[command]
struct FillRow {
    jugs: Vec<Id<Jug>>,
}

#[command(subject = jug)]
struct Remake {
    jug: Id<Jug>,
    size: u32,
    sticker: String,
}

#[command(reply = String)]
struct Sign;

#[query(reply = String)]
struct WhoAsks;

struct Kitchen;

impl Handle<Pour> for Kitchen {
    async fn handle(&self, command: &Pour, work: &mut UnitOfWork) -> Outcome<()> {
        let (from, to) = work.load_both(command.from(), command.to()).await?;
        to.litres += std::mem::take(&mut from.litres);
        Ok(())
    }
}

impl Handle<FillRow> for Kitchen {
    async fn handle(&self, command: &FillRow, work: &mut UnitOfWork) -> Outcome<()> {
        work.load(&id("b")).await?.size = 8;
        let jugs = work.load_all(command.jugs()).await?;
        jugs.into_iter().zip(1..).for_each(|(jug, litres)| jug.litres = litres);
        Ok(())
    }
}

impl Handle<Remake> for Kitchen {
    async fn handle(&self, command: &Remake, work: &mut UnitOfWork) -> Outcome<()> {
        let jug = work.load(command.jug()).await?;
        jug.size = command.size();
        jug.stickers.push(Sticker { text: command.sticker().to_owned() });
        Ok(())
    }
}

impl Handle<Sign> for Kitchen {
    async fn handle(&self, _: &Sign, work: &mut UnitOfWork) -> Outcome<String> {
        Ok(format!("{:?} v{}", work.caller().name(), work.id().get_version_num()))
    }
}

impl Answer<WhoAsks> for Kitchen {
    async fn answer(&self, _: &WhoAsks, view: &View) -> Outcome<String> {
        Ok(format!("{:?} v{}", view.caller().name(), view.id().get_version_num()))
    }
}

fn id(name: &str) -> Id<Jug> {
    name.parse().unwrap()
}

/// Jugs of five litres, which hold one, two and four.
fn kitchen() -> Scenario<Kitchen> {
    let jug = |(name, litres)| Jug {
        id: id(name),
        size: 5,
        litres,
        stickers: vec![],
        events: Events::default(),
    };
    let jugs = [("a", 1), ("b", 2), ("c", 4)].map(jug);
    jugs.into_iter().fold(Scenario::new(Kitchen, Registry::standard()), Scenario::given)
}

fn litres(kitchen: &Scenario<Kitchen>) -> [u32; 3] {
    ["a", "b", "c"].map(|name| kitchen.aggregate(&id(name)).litres)
}

#[tokio::test]
async fn a_handler_holds_two_aggregates_at_once_if_they_are_two() {
    let mut kitchen = kitchen();
    kitchen.when(Pour::new(id("a"), id("b"))).await.succeeded();
    kitchen.when(Pour::new(id("b"), id("b"))).await.rejected("same_aggregate");
    kitchen.when(Pour::new(id("b"), id("z"))).await.rejected("not_found");
    assert_eq!(litres(&kitchen), [0, 3, 4]);
}

#[tokio::test]
async fn a_handler_holds_any_number_in_the_order_that_it_asked_for() {
    let (mut kitchen, row) = (kitchen(), |names: &[&str]| {
        FillRow::new(names.iter().map(|it| id(it)).collect::<Vec<_>>())
    });
    kitchen.when(row(&["c", "a", "b"])).await.succeeded();
    kitchen.when(row(&["a", "c", "a"])).await.rejected("same_aggregate");
    kitchen.when(row(&["a", "z"])).await.rejected("not_found");
    assert_eq!((litres(&kitchen), kitchen.aggregate(&id("b")).size), ([2, 3, 1], 8));
}

#[tokio::test]
async fn an_aggregate_that_no_load_would_accept_is_not_saved() {
    let mut kitchen = kitchen();
    for (size, sticker, broken) in [
        (10, "milk", "/size: must be at most 9"),
        (3, "milk", "/litres: is more than the jug holds"),
        (5, "buttermilk", "/stickers/0/text: must "),
    ] {
        let then = kitchen.when(Remake::new(id("c"), size, sticker)).await;
        let detail = then.rejected("broken_rule").detail();
        assert!(detail.starts_with(&format!("jug c would break a rule: {broken}")), "{detail}");
    }
    assert!(kitchen.aggregate(&id("c")).stickers.is_empty());
}

#[tokio::test]
async fn handlers_and_queries_know_their_id_and_their_caller() {
    let mut kitchen = kitchen().by(Caller::read_write("cook"));
    assert_eq!(kitchen.when(Sign::new()).await.succeeded(), r#"Some("cook") v7"#);
    assert_eq!(kitchen.ask(WhoAsks::new()).await.unwrap(), r#"Some("cook") v7"#);
}
