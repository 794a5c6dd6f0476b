//! A reply as fields and tables, with links to the records that it names.

use askama::Template;
use chrono::DateTime;
use ladework_model::Json;
use serde_json::Map;

use super::frame::Frame;
use super::records::{Link, RecordKind};
use super::text;

#[derive(Template)]
#[template(path = "answer.html")]
pub(super) struct Answer {
    part: Part,
}

enum Part {
    Nothing,
    Text(String),
    Link(Link),
    List(Vec<Answer>),
    Fields(Vec<(String, Answer)>),
    Table { columns: Vec<String>, rows: Vec<Vec<Answer>> },
}

impl Answer {
    /// `name` is that of the field that holds the value.
    pub(super) fn of(frame: &Frame, name: &str, value: &Json) -> Self {
        let part = match value {
            Json::Null => Part::Nothing,
            Json::Array(items) if items.is_empty() => Part::Nothing,
            Json::Array(items) => Self::table(frame, items.iter().map(|item| (None, item)))
                .unwrap_or_else(|| {
                    Part::List(items.iter().map(|it| Self::of(frame, name, it)).collect())
                }),
            Json::Object(fields) => Self::object(frame, fields),
            Json::Bool(yes) => Part::Text(if *yes { "yes" } else { "no" }.to_owned()),
            Json::Number(number) => Self::scalar(frame, name, &number.to_string()),
            Json::String(text) => Self::scalar(frame, name, text),
        };
        Self { part }
    }

    fn scalar(frame: &Frame, name: &str, value: &str) -> Part {
        let link = |href| Part::Link(Link { label: value.to_owned(), href });
        if let Some(kind) = RecordKind::keyed_by(&frame.site.operated, name) {
            link(kind.page(frame, value))
        } else if name.ends_with("url") && value.starts_with("https://") {
            link(value.to_owned())
        } else {
            let time = DateTime::parse_from_rfc3339(value).ok().filter(|_| name.ends_with("_at"));
            Part::Text(time.map_or_else(|| value.to_owned(), |time| text::time(time.to_utc())))
        }
    }

    fn object(frame: &Frame, fields: &Map<String, Json>) -> Part {
        if let Some(text) = in_one_line(fields) {
            return Part::Text(text);
        }
        // Such as figures by item and by year.
        let columns = |value: &Json| Some(value.as_object()?.keys().cloned().collect::<Vec<_>>());
        let first = fields.values().next().and_then(columns);
        let is_grid = fields.len() > 1 && fields.values().all(|value| columns(value) == first);
        let grid =
            is_grid.then(|| Self::table(frame, fields.iter().map(|(name, row)| (Some(name), row))));
        grid.flatten().unwrap_or_else(|| {
            let filled = fields.iter().filter(|(_, value)| !value.is_null());
            Part::Fields(
                filled
                    .map(|(name, value)| (text::label(name), Self::of(frame, name, value)))
                    .collect(),
            )
        })
    }

    /// `None` unless every row is an object. A row may have a name.
    fn table<'a>(
        frame: &Frame,
        rows: impl Iterator<Item = (Option<&'a String>, &'a Json)>,
    ) -> Option<Part> {
        let rows = rows.map(|(name, row)| {
            Some((name, row.as_object().filter(|it| in_one_line(it).is_none())?))
        });
        let rows: Vec<_> = rows.collect::<Option<_>>()?;
        // Rows of several kinds, such as events, are easier to read one by one.
        let (_, first) = rows.first()?;
        if rows.iter().any(|(_, row)| !row.keys().eq(first.keys())) {
            return None;
        }
        let is_used = |column: &&String| rows.iter().any(|(_, row)| !row[*column].is_null());
        let columns: Vec<_> = first.keys().filter(is_used).collect();
        let cells = |(name, row): &(Option<&String>, &Map<String, Json>)| {
            let name = name.map(|name| Self { part: Part::Text(text::label(name)) });
            let cell = |column: &&String| Self::of(frame, column, &row[*column]);
            name.into_iter().chain(columns.iter().map(cell)).collect()
        };
        let corner = rows.first()?.0.map(|_| String::new());
        let labels = corner.into_iter().chain(columns.iter().map(|column| text::label(column)));
        Some(Part::Table { columns: labels.collect(), rows: rows.iter().map(cells).collect() })
    }

    /// Whether it needs the whole width.
    fn is_wide(&self) -> bool {
        match &self.part {
            Part::Table { .. } => true,
            Part::List(items) => items.iter().any(|item| matches!(item.part, Part::Fields(_))),
            Part::Fields(fields) => fields.iter().any(|(_, field)| field.is_wide()),
            _ => false,
        }
    }
}

/// Money, a measure, or a figure that brings its own text.
fn in_one_line(fields: &Map<String, Json>) -> Option<String> {
    let get = |name: &str| fields.get(name)?.as_str();
    let pair = |number, unit| {
        Some(format!("{} {}", get(number)?, get(unit)?)).filter(|_| fields.len() == 2)
    };
    pair("amount", "currency")
        .or_else(|| pair("value", "unit"))
        .or_else(|| get("formatted").map(str::to_owned))
}
