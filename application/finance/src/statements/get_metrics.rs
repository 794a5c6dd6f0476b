use finance_domain::{IncomeStatement, Year};
use ladework_bus::prelude::*;

use super::by_year::{ByYear, by_year, years};
use crate::{CompanyKey, Finance, MarginView, PeRatioView};

/// A company's margins and price-earnings ratios, newest first.
#[query(reply = MetricsReply)]
pub struct GetMetrics {
    /// The company's ticker or id.
    #[input(alias = "ticker", alias = "id")]
    company: CompanyKey,
}

/// The answer to `GetMetrics`.
#[dto]
pub struct MetricsReply {
    /// The table.
    data: MetricsView,
}

/// A table with a column for each year.
#[dto]
pub struct MetricsView {
    /// The years that have a statement, newest first.
    years: Vec<Year>,
    /// The rows.
    items: MetricItems,
}

/// Each metric by year. A margin is null without revenue, and a ratio without positive earnings.
#[dto]
pub struct MetricItems {
    /// Gross profit on revenue.
    gross_margin: ByYear<MarginView>,
    /// Operating profit on revenue.
    operating_margin: ByYear<MarginView>,
    /// Net income on revenue.
    profit_margin: ByYear<MarginView>,
    /// The latest price over that year's earnings.
    pe_ratio: ByYear<PeRatioView>,
}

impl Answer<GetMetrics> for Finance {
    async fn answer(&self, query: &GetMetrics, view: &View) -> Outcome<MetricsReply> {
        let company = &self.company(query.company(), view).await?;
        let items = MetricItems::builder()
            .gross_margin(by_year(company, IncomeStatement::gross_margin))
            .operating_margin(by_year(company, IncomeStatement::operating_margin))
            .profit_margin(by_year(company, IncomeStatement::profit_margin))
            .pe_ratio(by_year(company, |statement| company.pe_ratio(statement)))
            .build();
        Ok(MetricsReply::new(MetricsView::new(years(company), items)))
    }
}
