use ladework_model::Json;
use serde_json::json;

use crate::library::GetDays;
use crate::served::{AUDIT, Served, with_tokens};

#[tokio::test]
async fn the_document_has_each_message_s_rules_and_doc_comments() {
    let document = Served::new().await.get("/openapi.json").send().await.ok();
    assert_eq!(document["openapi"], "3.1.0");
    assert_eq!(document["info"], json!({ "title": "Library", "version": "1.2" }));
    let open = &document["paths"]["/commands/OpenLoan"]["post"];
    assert_eq!(open["summary"], "Lends books.");
    assert_eq!(open["description"], "A loan starts at 14 days.");
    let books = &document["components"]["schemas"]["OpenLoan"]["properties"]["books"];
    assert_eq!(books["maxItems"], 10);
    assert_eq!(books["items"]["properties"]["copies"]["maximum"], 5);
    assert!(document.get("security").is_none());
}

#[tokio::test]
async fn an_operation_has_one_kind_of_success_and_an_input_with_a_default_stays_optional() {
    let document = Served::new().await.get("/openapi.json").send().await.ok();
    for (path, status) in [("/commands/OpenLoan", "200"), ("/commands/OpenLoan/enqueue", "202")] {
        let responses = document["paths"][path]["post"]["responses"].as_object().unwrap();
        assert_eq!(responses.keys().filter(|it| it.starts_with('2')).collect::<Vec<_>>(), [status]);
    }
    let books = &document["components"]["schemas"]["OpenLoan"]["properties"]["books"];
    let copies = &books["items"]["properties"]["copies"];
    assert_eq!((copies.get("default"), &copies["x-default"]), (None, &json!(1)));
}

#[tokio::test]
async fn a_query_s_fields_are_parameters_where_a_url_can_carry_them() {
    let served = Served::with(|api| api.get::<GetDays>("/loans/{loan_id}")).await;
    let paths = served.get("/openapi.json").send().await.ok()["paths"].take();
    let echo = paths["/queries/Echo"]["get"]["parameters"].as_array().unwrap();
    let names: Vec<_> = echo.iter().map(|parameter| &parameter["name"]).collect();
    assert_eq!(names, ["urgent", "shelves", "book.title", "book.copies", "note"]);
    assert!(echo.iter().all(|parameter| parameter["required"] == false));
    assert_eq!(echo[0]["allowEmptyValue"], true);
    assert_eq!(served.get("/queries/Echo?urgent=").send().await.ok()["urgent"], json!(null));

    let loan = &paths["/loans/{loan_id}"]["get"]["parameters"][0];
    assert_eq!(
        (&loan["in"], &loan["description"]),
        (&json!("path"), &json!("The loan to look at."))
    );
}

#[tokio::test]
async fn every_reference_resolves_and_tokens_are_declared() {
    fn references(json: &Json) -> Vec<&str> {
        let own = json["$ref"].as_str().into_iter();
        let fields = json.as_object().into_iter().flat_map(|fields| fields.values());
        own.chain(fields.chain(json.as_array().into_iter().flatten()).flat_map(references))
            .collect()
    }
    let document =
        Served::with(with_tokens).await.get("/openapi.json").token(AUDIT).send().await.ok();
    let references = references(&document);
    assert!(references.len() > 50);
    for reference in references {
        assert!(document.pointer(&reference[1..]).is_some(), "{reference}");
    }
    assert_eq!(document["components"]["securitySchemes"]["token"]["scheme"], "bearer");
    assert_eq!(document["paths"]["/healthz"]["get"]["security"], json!([]));
}
