use shop_domain::catalog::{Listing, Product};
use shop_domain::warehouse::Warehouse;

use crate::examples::{events, parse, usd, violations};

fn listing(price: &str, discount_price: Option<&str>) -> Listing {
    Listing {
        title: parse("Stoneware teapot"),
        price: parse(price),
        discount_price: discount_price.map(parse),
        weight: None,
        storage_temperature: None,
        categories: Vec::new(),
    }
}

#[test]
fn a_product_sells_at_its_discount_price_while_it_has_one() {
    let mut product = Product::add(parse("teapot"), listing("30 USD", Some("24.50 USD"))).unwrap();
    assert_eq!((product.selling_price(), product.savings()), (usd("24.50"), Ok(usd("5.50"))));
    product.revise(listing("30 USD", None)).unwrap();
    assert_eq!((product.selling_price(), product.savings()), (usd("30"), Ok(usd("0"))));
    assert_eq!(events(&mut product), ["ProductAdded", "ProductRepriced"]);
}

#[test]
fn a_discount_price_is_below_the_price() {
    let mut product = Product::add(parse("teapot"), listing("30 USD", None)).unwrap();
    let before = product.clone();
    let revised = product.revise(listing("20 USD", Some("20 USD")));
    assert_eq!(violations(revised), ["/discount_price too_large"]);
    assert_eq!(product, before);
}

#[test]
fn prices_are_in_the_currency_of_the_catalog() {
    let add = |listing| violations(Product::add(parse("teapot"), listing));
    assert_eq!(add(listing("30 EUR", None)), ["/price wrong_currency"]);
    assert_eq!(add(listing("30 USD", Some("20 EUR"))), ["/discount_price mixed_currencies"]);
}

#[test]
fn the_nearest_warehouse_may_be_across_the_180th_meridian() {
    let at = |code, place| Warehouse::add(parse(code), parse(code), parse(place));
    let warehouses = [at("noumea", "-22.27, 166.45"), at("nukualofa", "-21.14, -175.2")];
    let suva = parse("-18.14, 178.44");
    assert_eq!(Warehouse::nearest(&warehouses, suva), Some(&warehouses[1]));
    assert_eq!(Warehouse::nearest(&[], suva), None);
}
