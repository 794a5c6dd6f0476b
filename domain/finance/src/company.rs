//! A listed company and its income statements.

mod events;
mod names;

use ladework_model::prelude::*;

pub use self::events::{CompanyQuoted, CompanyRegistered, IncomeStatementRecorded};
pub use self::names::{CompanyId, CompanyName, Ticker};
use crate::{IncomeStatement, MarketCap, PeRatio, Price};

/// A listed company, with at most one income statement for each year.
#[aggregate(key = Ticker, check = Self::has_years_in_order)]
pub struct Company {
    /// Its ticker.
    id: Id<Company>,
    /// The identifier that callers may use in place of the ticker.
    public_id: CompanyId,
    /// Its name.
    name: CompanyName,
    /// The latest price, if it has been quoted.
    price_per_share: Option<Price>,
    /// The latest market capitalisation, if it has been quoted.
    market_cap: Option<MarketCap>,
    /// Its income statements, oldest first.
    statements: Vec<IncomeStatement>,
    events: Events,
}

/// What recording an income statement did.
#[value]
pub enum Recording {
    /// The year was new.
    Added,
    /// The year had other figures, which these replace.
    Restated,
    /// The year already had these figures.
    Unchanged,
}

impl Company {
    /// A company with no price and no statements.
    pub fn register(id: Id<Self>, public_id: CompanyId, name: CompanyName) -> Self {
        let mut events = Events::default();
        events.record(CompanyRegistered::new(id.key().clone(), public_id, name.clone()));
        let statements = Vec::new();
        Self { id, public_id, name, price_per_share: None, market_cap: None, statements, events }
    }

    /// Its symbol.
    pub fn ticker(&self) -> &Ticker {
        self.id.key()
    }

    /// Gives it another name, as when it was known only by its ticker.
    pub fn rename(&mut self, name: CompanyName) {
        if name != self.name {
            let ticker = self.ticker().clone();
            self.events.record(CompanyRegistered::new(ticker, self.public_id, name.clone()));
            self.name = name;
        }
    }

    /// Takes the market's latest figures. One that is not given stays as it was.
    pub fn quote(&mut self, price: Option<Price>, market_cap: Option<MarketCap>) {
        let quoted = (price.or(self.price_per_share), market_cap.or(self.market_cap));
        if quoted != (self.price_per_share, self.market_cap) {
            (self.price_per_share, self.market_cap) = quoted;
            self.events.record(CompanyQuoted::new(self.ticker().clone(), quoted.0, quoted.1));
        }
    }

    /// Records a year's figures. Companies restate their accounts, so these replace any earlier
    /// figures for that year.
    pub fn record(&mut self, statement: IncomeStatement) -> Recording {
        let place = self.statements.binary_search_by_key(&statement.year(), IncomeStatement::year);
        match place {
            Ok(index) if self.statements[index] == statement => return Recording::Unchanged,
            Ok(index) => self.statements[index] = statement.clone(),
            Err(index) => self.statements.insert(index, statement.clone()),
        }
        let restated = place.is_ok();
        self.events.record(IncomeStatementRecorded::new(
            self.ticker().clone(),
            statement,
            restated,
        ));
        if restated { Recording::Restated } else { Recording::Added }
    }

    /// The latest price over a year's earnings. `None` without a price or positive earnings.
    pub fn pe_ratio(&self, statement: &IncomeStatement) -> Option<PeRatio> {
        PeRatio::of(self.price_per_share?, statement.eps()?)
    }

    fn has_years_in_order(&self) -> Result<(), Violation> {
        if self.statements.is_sorted_by(|earlier, later| earlier.year() < later.year()) {
            return Ok(());
        }
        let message = "must be oldest first, with no year twice";
        Err(Violation::new("years_out_of_order", message).at("/statements"))
    }
}
