use ladework_model::{Reject, Violation, Violations};
use rust_decimal::Decimal;

use super::{Currency, Percent, SignedMoney};

/// Why a sum of money could not be made.
///
/// In a handler, `?` turns it into a rejection. Where it is the fault of one input field, use
/// [`MoneyError::violation`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MoneyError {
    /// Two currencies met in one operation.
    #[error("{0} and {1} cannot be mixed; convert one of them first")]
    MixedCurrencies(Currency, Currency),
    /// The result would be below zero, which only a [`SignedMoney`] can be.
    #[error("must not be negative, but is {0}")]
    Negative(SignedMoney),
    /// The amount is finer than the currency's minor unit.
    #[error("{amount} is finer than {currency} allows, which has {} decimals", currency.decimals())]
    #[non_exhaustive]
    TooPrecise {
        /// The amount as given.
        amount: Decimal,
        /// The currency it was meant to be in.
        currency: Currency,
    },
    /// The result does not fit in 64 bits of minor units.
    #[error("the amount is too large to hold in {0}")]
    TooLarge(Currency),
    /// The text is not a number.
    #[error("must be an amount such as 1500.00 or 1,500.00")]
    NotAnAmount,
    /// A discount was below 0% or above 100%.
    #[error("a discount must be from 0% to 100%, not {0}")]
    NotADiscount(Percent),
    /// An exchange rate was zero or negative.
    #[error("an exchange rate must be above zero, not {0}")]
    NotARate(Decimal),
    /// An allocation had nowhere to go.
    #[error("an allocation needs at least one ratio above zero")]
    NoRatios,
}

impl MoneyError {
    /// The same error as a violation, to be placed at a field with `at`.
    pub fn violation(&self) -> Violation {
        Violation::new(self.code(), self.to_string())
    }
}

impl Reject for MoneyError {
    fn code(&self) -> &'static str {
        match self {
            Self::MixedCurrencies(..) => "mixed_currencies",
            Self::Negative(_) => "too_small",
            Self::TooPrecise { .. } => "too_precise",
            Self::TooLarge(_) => "too_large",
            Self::NotAnAmount => "not_an_amount",
            Self::NotADiscount(_) => "not_a_discount",
            Self::NotARate(_) => "not_a_rate",
            Self::NoRatios => "no_ratios",
        }
    }
}

impl From<MoneyError> for Violations {
    fn from(error: MoneyError) -> Self {
        error.violation().into()
    }
}
