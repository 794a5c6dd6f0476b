use std::fs;
use std::path::Path;

use ladework_bus::Options;
use ladework_store::testing::{Scratch, load};
use serde_json::json;
use shop_domain::customer::{Customer, TaxId};

use crate::stored_shop::StoredShop;

const TAX_ID: &str = "ZZ987654321X";
/// It takes the same ways in the clear, which shows that the search would find the tax id.
const EMAIL: &str = "plain@example.com";

/// Leaves the tax id in a row, and in commands that are done, rejected and still queued.
async fn use_the_tax_id(shop: &StoredShop) {
    let register = |id| json!({"customer_id": id, "email": EMAIL, "tax_id": TAX_ID});
    shop.send("RegisterCustomer", register("1")).await;
    shop.enqueue("RegisterCustomer", &register("2"), Options::new().key("collides")).await;
    assert_eq!(shop.drain().await.rejected, 1);
    let update = json!({"customer_id": "1", "tax_id": TAX_ID});
    shop.enqueue("UpdateCustomer", &update, Options::new().key("waits")).await;

    let customer = load::<Customer>(&shop.database, &"1".parse().unwrap()).await.unwrap();
    assert_eq!(customer.unwrap().tax_id(), Some(&TaxId::new(TAX_ID).unwrap()));
}

fn assert_hidden_in(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    assert!(text.contains(EMAIL));
    assert!(!text.contains(TAX_ID));
}

#[tokio::test]
async fn the_tax_id_is_nowhere_in_the_sqlite_file_or_its_log() {
    let scratch = Scratch::sqlite().unwrap();
    let all_files = || {
        let files = fs::read_dir(Path::new(scratch.location()).parent().unwrap()).unwrap();
        files.flat_map(|file| fs::read(file.unwrap().path()).unwrap()).collect::<Vec<_>>()
    };
    let shop = StoredShop::on(&scratch).await;
    use_the_tax_id(&shop).await;
    assert_hidden_in(&all_files());
    drop(shop);
    assert_hidden_in(&all_files());
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn the_tax_id_is_nowhere_in_the_files_of_the_postgres_services() {
    let scratch = Scratch::postgres_from_env().await.unwrap();
    let shop = StoredShop::on(&scratch).await;
    use_the_tax_id(&shop).await;

    shop.database.execute("CHECKPOINT", &[]).await.unwrap();
    let sql = "SELECT pg_read_binary_file(pg_relation_filepath(oid)) FROM pg_class
               WHERE oid >= 16384 AND pg_relation_filepath(oid) IS NOT NULL";
    let files = shop.database.query(sql, &[]).await.unwrap();
    let bytes: Vec<_> = files.iter().flat_map(|file| file.get::<Vec<u8>>(0).unwrap()).collect();
    assert_hidden_in(&bytes);
}
