//! The context's own paths.

use finance_application::{GetCompany, GetIncomeStatements, GetMetrics};
use ladework_http::Api;

/// Adds the three `GET /companies/...` paths beside `/commands` and `/queries`, under the same
/// guards and in the same OpenAPI document.
pub fn routes(api: Api) -> Api {
    api.get::<GetCompany>("/companies/{company}")
        .get::<GetIncomeStatements>("/companies/{company}/income-statements")
        .get::<GetMetrics>("/companies/{company}/metrics")
}
