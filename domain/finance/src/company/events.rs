use ladework_model::event;

use super::{CompanyId, CompanyName, Ticker};
use crate::{IncomeStatement, MarketCap, Price};

/// A company became known, or was given its name.
#[event]
pub struct CompanyRegistered {
    /// Its symbol.
    ticker: Ticker,
    /// Its identifier.
    id: CompanyId,
    /// Its name.
    name: CompanyName,
}

/// A company's price or market capitalisation changed.
#[event]
pub struct CompanyQuoted {
    /// Its symbol.
    ticker: Ticker,
    /// The price from now on.
    price_per_share: Option<Price>,
    /// The market capitalisation from now on.
    market_cap: Option<MarketCap>,
}

/// A year's figures were recorded, for the first time or in place of others.
#[event]
pub struct IncomeStatementRecorded {
    /// The company's symbol.
    ticker: Ticker,
    /// The figures.
    statement: IncomeStatement,
    /// Whether they replace earlier figures for that year.
    restated: bool,
}
