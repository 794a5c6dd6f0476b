//! A context with tenants whose one aggregate has every kind of field that can be listed.

use chrono::NaiveDate;
use ladework_bus::prelude::*;
use ladework_bus::{Bus, Caller, Options, Registry};
use ladework_store::cast::column;
use ladework_store::{Database, Engine, Schema, table};
use ladework_values::{Currency, Money};
use ladework_worker::Worker;
use rust_decimal::Decimal;

#[value(chars = 1..=20)]
pub(super) struct Code(String);

#[value]
pub(super) struct Details {
    name: String,
    seller: Option<Code>,
    tag: Option<Code>,
    price: Money,
    weight: Option<Decimal>,
    day: NaiveDate,
}

#[aggregate(key = Code)]
pub(super) struct Lot {
    id: Id<Lot>,
    name: String,
    seller: Option<Code>,
    tag: Option<Code>,
    price: Money,
    weight: Option<Decimal>,
    day: NaiveDate,
    words: Vec<String>,
    events: Events,
}

list! {
    pub(super) struct Lots of Lot {
        filter { letters: u32 = Lot::letters }
        index { seller: Code }
        order { name: String, price: Money, weight: Decimal, day: NaiveDate }
        search { name, seller }
    }
}

list! {
    pub(super) struct LotsById of Lot {}
}

pub(super) const PRICES: Sums<Lot, Option<Code>, Money> =
    Sums::new("prices", |lot| vec![(lot.seller.clone(), lot.price)]);
pub(super) const WEIGHTS: Sums<Lot, NaiveDate, Decimal> =
    Sums::new("weights", |lot| lot.weight.iter().map(|weight| (lot.day, *weight)).collect());
pub(super) const WORDS: Rows<Lot, String, Id<Lot>> =
    Rows::new("words", |lot| lot.words.iter().map(|word| (word.clone(), lot.id.clone())).collect());

impl Lot {
    pub(super) fn of(id: Id<Self>, details: &Details) -> Self {
        let name = details.name().to_owned();
        Self {
            id,
            words: name.split_whitespace().map(str::to_owned).collect(),
            name,
            seller: details.seller().cloned(),
            tag: details.tag().cloned(),
            price: details.price(),
            weight: details.weight(),
            day: details.day(),
            events: Events::default(),
        }
    }

    fn letters(&self) -> u32 {
        self.name.chars().count().try_into().unwrap()
    }
}

/// Adds the lot or replaces it. Without details it removes it.
#[command(subject = lot)]
pub(super) struct Put {
    lot: Id<Lot>,
    details: Option<Details>,
}

/// Moves a cent between two lots of one currency, which leaves its sum as it was.
#[command(subject = from)]
pub(super) struct Haggle {
    from: Id<Lot>,
    to: Id<Lot>,
}

/// Gives the lot the tag `takes`, unless some lot has the tag `unless`. Replies with that lot.
#[command(subject = lot, reply = Option<Id<Lot>>)]
pub(super) struct Tag {
    lot: Id<Lot>,
    takes: Code,
    unless: Code,
}

pub(super) struct Market;

impl Handle<Put> for Market {
    async fn handle(&self, put: &Put, work: &mut UnitOfWork) -> Outcome<()> {
        let Some(details) = put.details() else { return work.remove(put.lot()).await };
        let lot = Lot::of(put.lot().clone(), details);
        match work.find(put.lot()).await? {
            Some(known) => *known = lot,
            None => work.add(lot)?,
        }
        Ok(())
    }
}

impl Handle<Haggle> for Market {
    async fn handle(&self, haggle: &Haggle, work: &mut UnitOfWork) -> Outcome<()> {
        let (from, to) = work.load_both(haggle.from(), haggle.to()).await?;
        let cent = Money::from_minor(1, from.price.currency())?;
        (from.price, to.price) = (from.price.checked_sub(cent)?, to.price.checked_add(cent)?);
        Ok(())
    }
}

impl Handle<Tag> for Market {
    async fn handle(&self, tag: &Tag, work: &mut UnitOfWork) -> Outcome<Option<Id<Lot>>> {
        if let Some(holder) = work.find_by(field!(Lot: tag), tag.unless()).await? {
            return Ok(Some(holder.id.clone()));
        }
        // So that commands which run together have all looked before any commits.
        tokio::time::sleep(std::time::Duration::from_millis(2)).await;
        work.load(tag.lot()).await?.tag = Some(tag.takes().clone());
        Ok(None)
    }
}

/// What a build from before the projections has.
pub(super) fn commands() -> Registry<Market> {
    let registry = Registry::standard().command::<Put>().command::<Haggle>().command::<Tag>();
    registry.policy(policy!(Lot: seller == "seller"))
}

pub(super) fn registry() -> Registry<Market> {
    commands().projection(&PRICES).projection(&WEIGHTS).projection(&WORDS).searchable::<Lots>()
}

pub(super) fn schema() -> Schema {
    let lots = table! { Lot in "lots" { id: key, tag: column.unique(), words: children("lot_words"), .. } };
    let lots = lots.write_only(column("letters"), Lot::letters).list::<Lots>();
    let schema = Schema::new("market").tenants().table(lots);
    let [sqlite, postgres] = [Engine::Sqlite, Engine::Postgres].map(|it| &*schema.ddl(it).leak());
    schema.migration("lots", sqlite, postgres)
}

/// One process: its connections and its bus.
#[derive(Clone)]
pub(super) struct Hall {
    pub(super) bus: Bus<Market>,
    pub(super) database: Database,
}

impl Hall {
    pub(super) async fn open(location: &str, registry: Registry<Market>) -> Self {
        let database = Database::open(location, schema()).await.unwrap();
        Self { bus: Bus::new(Market, registry, database.clone()).unwrap(), database }
    }

    pub(super) fn view(&self, caller: &Caller) -> View {
        self.bus.dispatcher().view(caller)
    }

    pub(super) fn worker(&self) -> Worker {
        Worker::new(self.bus.dispatcher().clone(), self.database.clone())
    }

    /// Through the queue, since that is quick.
    pub(super) async fn put_all(
        &self,
        caller: &Caller,
        lots: impl IntoIterator<Item = (String, Details)>,
    ) {
        let put = |(code, details): (String, _)| {
            self.bus.accept(Put::new(id(&code), Some(details)), by(caller))
        };
        let puts = lots.into_iter().map(put).collect::<Outcome<_>>().unwrap();
        self.bus.dispatcher().enqueue_all(puts).await.unwrap();
        assert_eq!(self.worker().drain().await.unwrap().rejected, 0);
    }
}

pub(super) fn id(code: &str) -> Id<Lot> {
    code.parse().unwrap()
}

pub(super) fn by(caller: &Caller) -> Options {
    Options::new().caller(caller.clone())
}

/// The program in this tenant. The empty name is none.
pub(super) fn tenant(name: &str) -> Caller {
    name.parse().map(|tenant| Caller::default().in_tenant(tenant)).unwrap_or_default()
}

pub(super) fn named(name: &str) -> Details {
    let day = NaiveDate::from_ymd_opt(2025, 3, 10).unwrap();
    Details::new(name, None, None, Money::from_minor(500, Currency::EUR).unwrap(), None, day)
        .unwrap()
}

/// Few values, so that they tie, and such as databases sort differently.
pub(super) fn any_details(dice: &mut fastrand::Rng) -> Details {
    let words =
        ["apple", "Apple", "Äpfel", "zebra", "Zebra", "100%", "a_b", "straße", "\"q\"", "-"];
    let weights = [
        "-10",
        "-9.5",
        "-0.25",
        "0",
        "0.00",
        "2.5",
        "2.50",
        "9",
        "10",
        "100",
        "1234567890123456789.01",
        "1234567890123456789.02",
        "-1234567890123456789.01",
        "-1234567890123456789.02",
    ];
    let name =
        (0..dice.usize(..3)).map(|_| dice.choice(words).unwrap()).collect::<Vec<_>>().join(" ");
    let seller = dice.choice([None, Some("ann"), Some("Bob"), Some("bob")]).unwrap();
    let currency = dice.choice([Currency::EUR, Currency::JPY]).unwrap();
    let price =
        Money::from_minor(dice.choice([0, 9, 10, 95, 100, 1000]).unwrap(), currency).unwrap();
    let weight = dice.choice(weights).filter(|_| dice.u8(..4) > 0);
    let day =
        NaiveDate::from_ymd_opt(dice.choice([0, 999, 2025]).unwrap(), dice.u32(9..=10), 1).unwrap();
    let (seller, weight) =
        (seller.map(|it| it.parse().unwrap()), weight.map(|it| it.parse().unwrap()));
    Details::new(name, seller, None, price, weight, day).unwrap()
}
