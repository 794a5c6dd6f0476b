//! Money as a decimal in JSON, and as minor units in columns.

use ladework_model::prelude::*;
use ladework_model::shape::{Field, Form, Rule};
use ladework_model::{
    Describe, Deserializer, Dice, Immutable, Input, Json, Output, Reading, Serializer, Shape,
    Writing, impl_serde,
};
use rust_decimal::Decimal;
use serde::ser::SerializeStruct;

use super::{Amount, Currency, Money, MoneyError, SignedMoney};

#[dto]
struct Unsigned {
    amount: Amount,
    currency: Currency,
}

#[dto]
struct Signed {
    amount: Decimal,
    currency: Currency,
}

#[dto]
struct MinorUnits {
    amount: i64,
    currency: Currency,
}

fn at_amount(error: &MoneyError) -> Violation {
    error.violation().at("/amount")
}

impl Input for Money {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        if reading.is_stored() && !from.is_human_readable() {
            return reading.via(from, |sum: SignedMoney| sum.try_into().map_err(|e| at_amount(&e)));
        }
        reading.via(from, |sum: Unsigned| {
            sum.amount().in_currency(sum.currency()).map_err(|error| at_amount(&error))
        })
    }
}

impl Input for SignedMoney {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        if reading.is_stored() && !from.is_human_readable() {
            let sum = MinorUnits::read(from, reading)?;
            return Ok(sum.map(|sum| Self::from_minor(sum.amount(), sum.currency())));
        }
        reading.via(from, |sum: Signed| {
            Self::from_decimal(sum.amount(), sum.currency()).map_err(|error| at_amount(&error))
        })
    }
}

impl Output for Money {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.signed().write(to, writing)
    }
}

impl Output for SignedMoney {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        let in_columns = writing.is_stored() && !to.is_human_readable();
        let mut fields = to.serialize_struct("Money", 2)?;
        if in_columns {
            fields.serialize_field("amount", &self.minor_units())?;
        } else {
            fields.serialize_field("amount", &writing.of(&self.to_decimal()))?;
        }
        fields.serialize_field("currency", self.currency().code())?;
        fields.end()
    }
}

impl Describe for Money {
    fn shape() -> Shape {
        let not_negative = |shape: Shape| shape.rule(Rule::AtLeast(0.into()));
        shape_of(not_negative(Decimal::shape()), not_negative(i64::shape()))
            .named("Money", "A sum of money, zero or more.")
            .generator(|dice| any_from(0, dice))
    }
}

impl Describe for SignedMoney {
    fn shape() -> Shape {
        shape_of(Decimal::shape(), i64::shape())
            .named("SignedMoney", "A sum of money that may be negative.")
            .generator(|dice| any_from(i64::MIN, dice))
    }
}

fn shape_of(decimal: Shape, minor_units: Shape) -> Shape {
    let record = |amount| {
        Shape::record([Field::new("amount", amount), Field::new("currency", Currency::shape())])
    };
    record(decimal)
        .rule(Rule::Custom("whole_minor_units"))
        .when(Form::Columns, record(minor_units))
        .example(stored(SignedMoney::from_minor(47_238, Currency::USD)))
}

fn any_from(least: i64, dice: &mut Dice) -> Json {
    stored(SignedMoney::from_minor(dice.between(least, i64::MAX), Currency::any(dice)))
}

fn stored(sum: SignedMoney) -> Json {
    Writing::stored().tree(&sum).unwrap_or_default()
}

impl Immutable for Money {}
impl Immutable for SignedMoney {}
impl_serde!(Money);
impl_serde!(SignedMoney);
