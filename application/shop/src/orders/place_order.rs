use ladework_bus::prelude::*;
use ladework_values::{
    Address, Amount, Currency, Discount, EmailAddress, Money, Quantity, Timestamp,
};
use shop_domain::catalog::Sku;
use shop_domain::customer::CustomerId;
use shop_domain::order::{Charges, CouponCode, ItemName, Order, OrderId, OrderLine, Purchase};

use crate::Shop;

/// Takes a new order.
#[command(subject = order_id, reply = OrderTotal, check = Self::amounts_fit_the_currency)]
pub struct PlaceOrder {
    /// The shop's own number for it.
    order_id: OrderId,
    /// The currency of every amount in it.
    currency: Currency,
    /// What is ordered. Two lines may share a SKU.
    #[rule(items = 1..=Order::MAX_LINES)]
    lines: Vec<NewOrderLine>,
    /// The buyer, who need not be registered. A customer who leaves it out is the buyer.
    customer_id: Option<CustomerId>,
    /// Where to write about the order.
    email: Option<EmailAddress>,
    /// Where the goods go. It cannot ship without one.
    ship_to: Option<Address>,
    /// The price of shipping.
    shipping_fee: Option<Amount>,
    /// An amount off the whole order, on top of the lines' own discounts.
    discount: Option<Amount>,
    /// The tax on the whole order.
    tax: Option<Amount>,
    /// Whether the prices hold the tax already.
    #[input(default)]
    tax_included: bool,
    /// The code that the buyer entered.
    coupon_code: Option<CouponCode>,
    /// When it was placed. Now, if left out.
    #[input(default = now)]
    placed_at: Timestamp,
}

/// A quantity of one item at one price.
#[dto]
pub struct NewOrderLine {
    /// The item, which need not be in the catalog.
    sku: Sku,
    /// How many.
    quantity: Quantity,
    /// The price of one, in the order's currency.
    unit_price: Amount,
    /// What the buyer saw it called.
    name: Option<ItemName>,
    /// The percentage taken off this line.
    #[input(default)]
    discount_percent: Discount,
}

/// What an order comes to.
#[dto]
pub struct OrderTotal {
    /// The order.
    order_id: OrderId,
    /// What the buyer pays.
    total: Money,
}

impl Handle<PlaceOrder> for Shop {
    async fn handle(&self, command: &PlaceOrder, work: &mut UnitOfWork) -> Outcome<OrderTotal> {
        let caller = work.caller().claim("customer").and_then(|own| own.parse().ok());
        let order = command.to_order(caller)?;
        let reply = OrderTotal::new(order.id().clone(), order.total());
        work.add(order)?;
        Ok(reply)
    }
}

impl PlaceOrder {
    pub(super) fn to_order(&self, caller: Option<CustomerId>) -> Result<Order, Violations> {
        let currency = self.currency();
        let money = |amount: Option<Amount>| amount.unwrap_or_default().in_currency(currency);
        let charges = Charges::builder()
            .shipping_fee(money(self.shipping_fee())?)
            .discount(money(self.discount())?)
            .tax(money(self.tax())?)
            .tax_included(self.tax_included())
            .build()?;
        let lines = self.lines().iter().map(|line| line.priced_in(currency));
        let purchase = Purchase {
            lines: lines.collect::<Result<_, _>>()?,
            charges,
            placed_at: self.placed_at(),
            customer_id: self.customer_id().cloned().or(caller),
            email: self.email().cloned(),
            ship_to: self.ship_to().cloned(),
            coupon_code: self.coupon_code().cloned(),
        };
        Order::place(self.order_id().clone(), purchase)
    }

    /// An amount alone cannot tell whether 1.234 is too fine: that depends on the currency.
    fn amounts_fit_the_currency(&self) -> Result<(), Violations> {
        let misfit = |amount: Amount| Some(amount.in_currency(self.currency()).err()?.violation());
        let prices = self.lines().iter().enumerate().filter_map(|(index, line)| {
            Some(misfit(line.unit_price())?.at(format!("/lines/{index}/unit_price")))
        });
        let charges = [
            ("/shipping_fee", self.shipping_fee()),
            ("/discount", self.discount()),
            ("/tax", self.tax()),
        ];
        let charges = charges.into_iter().filter_map(|(at, amount)| Some(misfit(amount?)?.at(at)));
        prices.chain(charges).collect::<Violations>().into_result()
    }
}

impl NewOrderLine {
    fn priced_in(&self, currency: Currency) -> Result<OrderLine, Violations> {
        OrderLine::builder()
            .sku(self.sku().clone())
            .maybe_name(self.name().cloned())
            .quantity(self.quantity())
            .unit_price(self.unit_price().in_currency(currency)?)
            .discount_percent(self.discount_percent())
            .build()
    }
}
