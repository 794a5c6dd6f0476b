//! Requests that are generated from the OpenAPI document, valid and not.

use crate::harness::{Shop, new_order, sample};
use crate::http::serving::Serving;

/// Whether valid input is accepted is not checked, since rules that are code are not in a schema.
const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,\
                      response_headers_conformance,response_schema_conformance";

#[test]
#[ignore = "needs tests/services.sh"]
fn services_schemathesis_gets_no_server_error_and_no_reply_outside_its_schema() {
    let program = std::env::var("LADEWORK_TEST_SCHEMATHESIS").expect("run by tests/services.sh");
    let shop = Shop::sqlite();
    // So that lists have something in them, and the document's example of an order exists.
    shop.drain(&[&sample("day.jsonl")]).exits(0);
    shop.send("PlaceOrder", &new_order("10248")).exits(0);
    let key = shop.run(&["keys", "new"]).exits(0).stdout.trim().to_owned();
    let serve = shop.program(&["serve", "--listen", "127.0.0.1:0"]);
    let server = Serving::of(serve.env("LADEWORK_KEYS", key));

    let arguments = [
        ["run", &server.url("/openapi.json")],
        ["--checks", CHECKS],
        ["--seed", "1"],
        ["--max-examples", "10"],
        ["--max-time", "60"],
        ["--request-timeout", "120"],
        ["--generation-database", "none"],
        ["--suppress-health-check", "all"],
    ];
    shop.launch(&program, arguments.as_flattened()).run().exits(0).prints(" passed");
    server.process.stop("TERM").exits(0);
}
