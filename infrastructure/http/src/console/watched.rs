//! The answers of the queries that list what an operator should see to.

use ladework_bus::Payload;
use ladework_model::Json;

use super::answer::Answer;
use super::frame::Frame;
use super::text;
use crate::Refusal;

/// The query's own page has the rest.
const MOST_ROWS: usize = 10;

pub(super) struct Watched {
    pub(super) query: &'static str,
    pub(super) title: String,
    pub(super) doc: String,
    /// Its first rows, or why there is no answer.
    pub(super) rows: Result<Answer, String>,
}

impl Watched {
    /// Those that have rows or have failed. A failure does not take the page with it.
    pub(super) async fn all(frame: &Frame) -> Vec<Self> {
        let (dispatcher, caller) = (&frame.site.operated, frame.caller.clone().unwrap_or_default());
        let mut all = Vec::new();
        for &query in dispatcher.watched() {
            let rows = match dispatcher.ask(query, Payload::Json("{}"), &caller).await {
                Ok(reply) => match first_rows(&reply) {
                    rows if rows.is_empty() => continue,
                    rows => Ok(Answer::of(frame, "", &rows.into())),
                },
                Err(failure) => Err(Refusal::from(failure).problem().to_string()),
            };
            let title = text::label(&text::snake_case(query.trim_start_matches("List")));
            let doc = dispatcher.message(query).map(|it| text::summary(it.input().doc));
            all.push(Self { query, title, doc: doc.unwrap_or_default(), rows });
        }
        all
    }
}

/// Of a reply that is a list, or that has some.
fn first_rows(reply: &str) -> Vec<Json> {
    let lists = match serde_json::from_str(reply).unwrap_or_default() {
        Json::Object(fields) => fields.into_values().collect(),
        other => vec![other],
    };
    lists.iter().filter_map(Json::as_array).flatten().take(MOST_ROWS).cloned().collect()
}
