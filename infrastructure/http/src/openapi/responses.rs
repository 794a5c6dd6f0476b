//! Everything that an operation can answer.

use ladework_bus::ports::CommandState;
use ladework_model::Json;
use serde_json::json;

use super::reference;
use crate::body::JSON;
use crate::refusal::PROBLEM_JSON;

pub(super) const PROBLEM: &str = "ladework.Problem";

/// Each status, its name among the components, and its meaning.
const REFUSALS: [(u16, &str, &str); 11] = [
    (400, "Malformed", "The JSON or the query string cannot be read, or is nested too deeply."),
    (401, "Unauthorized", "The bearer token is missing or not known."),
    (403, "Forbidden", "The caller may not do this, or the request is from another site."),
    (404, "NotFound", "What the message is about does not exist."),
    (408, "Timeout", "The body did not arrive in time."),
    (409, "Rejected", "The message was refused for the reason that `code` names."),
    (413, "TooLarge", "The body is past the size limit."),
    (415, "NotJson", "The body was not sent as `application/json`."),
    (422, "Invalid", "The input breaks rules, which `violations` lists."),
    (500, "Failed", "Something broke. The cause is in the server's log."),
    (503, "Unavailable", "The server is at its limit, or the database is down. Try again."),
];

pub(super) fn refusals() -> Json {
    let problem = reference("schemas", PROBLEM);
    let each = REFUSALS.map(|(_, name, meaning)| (name, response(meaning, PROBLEM_JSON, &problem)));
    each.into_iter().collect()
}

pub(super) fn problem_schema() -> Json {
    let text = |description| json!({ "type": "string", "description": description });
    json!({
        "title": "Problem",
        "description": "An RFC 9457 problem object.",
        "type": "object",
        "required": ["type", "title", "code", "detail"],
        "properties": {
            "type": text("The code as a URI, such as `urn:ladework:problem:not_found`."),
            "title": text("The code in words."),
            "code": text("What a program matches on, such as `illegal_transition`."),
            "detail": text("What was wrong this time."),
            "violations": {
                "type": "array",
                "items": {
                    "title": "Violation",
                    "type": "object",
                    "required": ["pointer", "code", "message"],
                    "properties": {
                        "pointer": text("A JSON Pointer, with the names that were sent."),
                        "code": text("The broken rule, such as `too_small`."),
                        "message": text("What would be right."),
                    },
                },
            },
        },
    })
}

pub(super) fn of_command(reply: &Json) -> Json {
    with_refusals(json!({ "200": about_command("The command took effect.", reply) }), |_| true)
}

pub(super) fn of_enqueueing(name: &str, reply: &Json) -> Json {
    let mut queued = about_command("The command is in the queue.", &progress(reply));
    queued["headers"]["Location"] = header("Where to poll.");
    queued["links"] = json!({ "Progress": {
        "operationId": format!("{name}Progress"),
        "parameters": { "id": "$response.body#/id" },
    } });
    with_refusals(json!({ "202": queued }), |_| true)
}

pub(super) fn of_poll(reply: &Json) -> Json {
    let found = response("Where the command is.", JSON, &progress(reply));
    with_refusals(json!({ "200": found }), |status| matches!(status, 401 | 403 | 404 | 500..))
}

pub(super) fn of_query(reply: &Json) -> Json {
    with_refusals(json!({ "200": response("The answer.", JSON, reply) }), |_| true)
}

pub(super) fn of_probe(kind: &str, schema: &Json) -> Json {
    let well = response("All is well.", kind, schema);
    with_refusals(json!({ "200": well }), |status| matches!(status, 401 | 403 | 503))
}

fn about_command(meaning: &str, schema: &Json) -> Json {
    let mut response = response(meaning, JSON, schema);
    response["headers"] = json!({
        "Command-Id": header("The id that the command is recorded under."),
        "Idempotent-Replayed": header("`true` if an earlier command had this key."),
    });
    response
}

fn header(meaning: &str) -> Json {
    json!({ "description": meaning, "schema": { "type": "string" } })
}

fn progress(reply: &Json) -> Json {
    json!({
        "type": "object",
        "required": ["id", "command", "state"],
        "properties": {
            "id": { "type": "string", "format": "uuid" },
            "command": { "type": "string" },
            "state": { "type": "string", "enum": CommandState::ALL },
            "reply": reply,
            "problem": reference("schemas", PROBLEM),
        },
    })
}

fn response(meaning: &str, kind: &str, schema: &Json) -> Json {
    json!({ "description": meaning, "content": { kind: { "schema": schema } } })
}

fn with_refusals(mut responses: Json, can_happen: fn(u16) -> bool) -> Json {
    for (status, name, _) in REFUSALS.into_iter().filter(|(status, ..)| can_happen(*status)) {
        responses[status.to_string()] = reference("responses", name);
    }
    responses
}
