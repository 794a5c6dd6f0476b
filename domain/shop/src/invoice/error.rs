use ladework_model::{Reject, TransitionError, Violations};
use ladework_values::MoneyError;

use super::InvoiceStatus;
use crate::order::{OrderId, OrderStatus};

/// Why an invoice could not be issued or changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvoiceError {
    /// Its status does not allow the step.
    #[error(transparent)]
    Transition(#[from] TransitionError<InvoiceStatus>),
    /// The goods have not left yet.
    #[error("order {0} is {1} and cannot be invoiced; only an order that has shipped can")]
    NotShipped(OrderId, OrderStatus),
    /// One of the order's lines makes no invoice line.
    #[error(transparent)]
    Line(#[from] Violations),
    /// The lines cannot be added up.
    #[error(transparent)]
    Money(#[from] MoneyError),
}

impl Reject for InvoiceError {
    fn code(&self) -> &'static str {
        match self {
            Self::Transition(error) => error.code(),
            Self::NotShipped(..) => "not_shipped",
            Self::Line(violations) => violations.code(),
            Self::Money(error) => error.code(),
        }
    }
}
