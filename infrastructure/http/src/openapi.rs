//! The OpenAPI 3.1 document, from the messages' rules and doc comments.

mod defaults;
mod parameters;
mod responses;

use axum::extract::State;
use axum::response::Response;
use ladework_bus::MessageInfo;
use ladework_model::Json;
use ladework_model::shape::Form;
use serde_json::{Map, json};

use crate::body::{self, JSON};
use crate::probes::PROMETHEUS;
use crate::queries::placeholders;
use crate::site::{Base, Shared, Site};

pub(crate) async fn serve(State(site): State<Shared>, base: Base) -> Response {
    body::json(document(&site, base.as_str()).to_string())
}

fn document(site: &Site, base: &str) -> Json {
    let (mut paths, mut schemas) = (Map::new(), Map::new());
    schemas.insert(responses::PROBLEM.to_owned(), responses::problem_schema());
    for message in site.dispatcher.messages() {
        let name = message.name();
        let input = message.input().json_schema_without_aliases(Form::Input);
        schemas.insert(name.to_owned(), defaults::described(input));
        schemas.insert(reply_name(message), message.reply().json_schema(Form::Output));
        if message.is_command() {
            paths.insert(format!("/commands/{name}"), json!({ "post": send(message) }));
            paths.insert(format!("/commands/{name}/enqueue"), json!({ "post": enqueue(message) }));
            paths.insert(format!("/commands/{name}/{{id}}"), json!({ "get": poll(message) }));
            continue;
        }
        let mut methods = json!({ "post": ask_with_body(message) });
        if let Some(operation) = ask_with_url(message, "", format!("{name}ByUrl")) {
            methods["get"] = operation;
        }
        paths.insert(format!("/queries/{name}"), methods);
    }
    for (index, (path, name)) in site.query_paths.iter().enumerate() {
        let id = format!("{name}AtPath{}", index + 1);
        let operation = site.dispatcher.message(name).and_then(|it| ask_with_url(it, path, id));
        paths.extend(operation.map(|operation| ((*path).to_owned(), json!({ "get": operation }))));
    }
    paths.extend(probes(site));

    let mut document = json!({
        "openapi": "3.1.0",
        "info": { "title": site.title, "version": site.version },
        "servers": [{ "url": if base.is_empty() { "/" } else { base } }],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "parameters": parameters::of_commands(),
            "responses": responses::refusals(),
        },
    });
    if site.callers.are_demanded() {
        document["security"] = json!([{ "token": [] }]);
        document["components"]["securitySchemes"] =
            json!({ "token": { "type": "http", "scheme": "bearer" } });
    }
    document
}

fn send(command: &MessageInfo) -> Json {
    let mut operation = operation(command, command.name().to_owned());
    operation["parameters"] = json!([reference("parameters", "IdempotencyKey")]);
    operation["requestBody"] = request_body(command, true);
    operation["responses"] = responses::of_command(&reply(command));
    operation
}

/// An operation of its own. With both answers in one, a generated client would have to tell them
/// apart on every call.
fn enqueue(command: &MessageInfo) -> Json {
    let (name, mut operation) = (command.name(), send(command));
    operation["operationId"] = format!("{name}Enqueue").into();
    operation["tags"] = json!(["Queue"]);
    operation["summary"] = format!("Hands a {name} to a worker").into();
    operation["description"] =
        format!("The same as `/commands/{name}` with `Prefer: respond-async`.").into();
    operation["responses"] = responses::of_enqueueing(name, &reply(command));
    operation
}

fn poll(command: &MessageInfo) -> Json {
    let id = json!({ "type": "string", "format": "uuid" });
    json!({
        "operationId": format!("{}Progress", command.name()),
        "tags": ["Queue"],
        "summary": format!("What has become of a {} that you sent", command.name()),
        "parameters": [{ "name": "id", "in": "path", "required": true, "schema": id }],
        "responses": responses::of_poll(&reply(command)),
    })
}

fn ask_with_body(query: &MessageInfo) -> Json {
    let mut operation = operation(query, query.name().to_owned());
    let has_required = query.input().fields().iter().any(|it| !it.computed && it.is_required());
    operation["requestBody"] = request_body(query, has_required);
    operation["responses"] = responses::of_query(&reply(query));
    operation
}

/// Nothing, if the query has a required field that a URL cannot carry.
fn ask_with_url(query: &MessageInfo, path: &str, id: String) -> Option<Json> {
    let in_path: Vec<_> = placeholders(path).collect();
    let mut operation = operation(query, id);
    operation["parameters"] = parameters::of_query(query.input(), &in_path)?.into();
    operation["responses"] = responses::of_query(&reply(query));
    Some(operation)
}

fn operation(message: &MessageInfo, id: String) -> Json {
    let doc = message.input().doc;
    let (summary, description) = doc.split_once("\n\n").unwrap_or((doc, ""));
    let summary = if summary.is_empty() { message.name() } else { summary };
    let mut operation = json!({
        "operationId": Json::String(id),
        "tags": [if message.is_command() { "Commands" } else { "Queries" }],
        "summary": summary.replace('\n', " "),
    });
    if !description.is_empty() {
        operation["description"] = description.into();
    }
    operation
}

fn probes(site: &Site) -> impl Iterator<Item = (String, Json)> {
    let probe = |path: &str, summary: &str, kind: &str, schema: &Json| {
        let operation = json!({
            "operationId": path,
            "tags": ["Operations"],
            "summary": summary,
            "responses": responses::of_probe(kind, schema),
        });
        (format!("/{path}"), json!({ "get": operation }))
    };
    let ok = json!({ "type": "object", "properties": { "status": { "const": "ok" } } });
    let open = [("healthz", "The process answers"), ("readyz", "The database answers")];
    let open = open.map(|(path, summary)| {
        let (path, mut item) = probe(path, summary, JSON, &ok);
        item["get"]["security"] = json!([]);
        (path, item)
    });
    let text = json!({ "type": "string" });
    let metrics = probe("metrics", "Metrics for Prometheus", PROMETHEUS, &text);
    open.into_iter().chain(site.metrics.is_some().then_some(metrics))
}

fn request_body(message: &MessageInfo, required: bool) -> Json {
    let schema = reference("schemas", message.name());
    json!({ "required": required, "content": { JSON: { "schema": schema } } })
}

fn reply(message: &MessageInfo) -> Json {
    reference("schemas", &reply_name(message))
}

/// The dot keeps it apart from the name of any message.
fn reply_name(message: &MessageInfo) -> String {
    format!("{}.Reply", message.name())
}

fn reference(section: &str, name: &str) -> Json {
    json!({ "$ref": format!("#/components/{section}/{name}") })
}
