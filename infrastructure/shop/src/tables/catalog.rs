use ladework_store::cast::column;
use ladework_store::{Table, table};
use shop_domain::catalog::{CURRENCY, Category, Product};

pub(crate) fn categories() -> Table<Category> {
    table! {
        Category in "categories" {
            id: key,
            name: column,
        }
    }
}

pub(crate) fn products() -> Table<Product> {
    let products = table! {
        Product in "products" {
            id: key("sku"),
            title: column,
            price: column.fixed("currency", &CURRENCY),
            discount_price: column.fixed("currency", &CURRENCY),
            weight: embedded("weight_"),
            storage_temperature: embedded("storage_temperature_"),
            categories: references("product_categories").key("sku"),
        }
    };
    // Upper-cased here, because SQLite's `upper` knows only ASCII.
    products.write_only(column("search_title"), |product| product.title().as_str().to_uppercase())
}
