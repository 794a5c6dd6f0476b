use ladework_model::prelude::*;

/// The last four digits of a card's number, which is all that the shop keeps of it.
#[value(
    normalize(trim),
    pattern = "^[0-9]{4}$",
    message = "must be four digits",
    personal = "0000",
    example = "4242"
)]
pub struct Last4(String);

/// What a payment is known by at the bank or on the voucher.
#[value(normalize(trim), chars = 1..=140, personal, example = "RF18 5390 0754 7034")]
pub struct PaymentReference(String);

/// How an order was paid.
#[value(tag = "method")]
pub enum Payment {
    /// By debit or credit card.
    Card {
        /// The end of the card's number.
        last4: Last4,
    },
    /// From a bank account.
    BankTransfer {
        /// What the buyer quoted with the transfer.
        reference: PaymentReference,
    },
    /// With a gift voucher.
    Voucher {
        /// The code on the voucher.
        code: PaymentReference,
    },
}
