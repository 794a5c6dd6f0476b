//! What the catalog's messages need to turn their fields into a listing.

use ladework_bus::{Outcome, UnitOfWork};
use ladework_model::Violations;
use ladework_values::{Amount, Money};
use shop_domain::catalog::{CURRENCY, CategoryId};

/// The amount of the field at `pointer`, in the catalog's currency.
pub(super) fn price(amount: Amount, pointer: &str) -> Result<Money, Violations> {
    amount.in_currency(CURRENCY).map_err(|error| error.violation().at(pointer).into())
}

/// Rejects with `not_found` unless every category on the path exists.
pub(super) async fn require_categories(path: &[CategoryId], work: &mut UnitOfWork) -> Outcome<()> {
    for category_id in path {
        work.read(category_id).await?;
    }
    Ok(())
}
