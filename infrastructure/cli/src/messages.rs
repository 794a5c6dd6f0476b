//! `messages`: what is on the bus, from the types' own rules and doc comments.

use clap::Args;
use ladework_bus::{Json, MessageInfo};
use ladework_model::shape::{Field, FieldDefault, Form, Kind, Shape, Variant};

use crate::app::App;
use crate::console::{print, table};
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(crate) struct Messages {
    /// The command or query whose fields to show
    name: Option<String>,
}

impl Messages {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let (_folder, wired) = app.open_scratch().await?;
        let all = wired.dispatcher.messages();
        let Some(name) = self.name else {
            let row = |info: &MessageInfo| {
                [info.name(), kind(info), &gist(info.input().doc)].map(String::from)
            };
            return print(table(&all.iter().map(row).collect::<Vec<_>>())).map(|()| Exit::Success);
        };
        let info =
            all.iter().find(|info| info.name().eq_ignore_ascii_case(&name)).ok_or_else(|| {
                let program = app.identity.name;
                let why =
                    format!("there is no message named {name:?}; `{program} messages` lists them");
                Exit::Refused.because(why)
            })?;

        let mut rows = Vec::new();
        describe_fields(&info.input().in_form(Form::Input), 1, &mut rows);
        print([format!("{} ({})", info.name(), kind(info))])?;
        print(info.input().doc.lines().map(str::trim).chain([""]))?;
        print(if rows.is_empty() { vec!["  no fields".to_owned()] } else { table(&rows) })?;
        Ok(Exit::Success)
    }
}

fn kind(info: &MessageInfo) -> &'static str {
    match (info.is_command(), info.is_internal()) {
        (true, true) => "internal",
        (true, false) => "command",
        (false, _) => "query",
    }
}

/// The first paragraph of a doc comment, on one line.
fn gist(doc: &str) -> String {
    doc.lines().map(str::trim).take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

fn describe_fields(shape: &Shape, depth: usize, rows: &mut Vec<[String; 4]>) {
    let indent = "  ".repeat(depth);
    match &shape.present().kind {
        Kind::List(item) => describe_fields(item, depth, rows),
        Kind::Either(ways) => ways.iter().take(1).for_each(|way| describe_fields(way, depth, rows)),
        Kind::Record { fields, .. } => fields.iter().for_each(|field| describe(field, depth, rows)),
        Kind::Tagged { tag, variants, .. } => {
            for Variant { name, doc, fields, .. } in variants {
                rows.push([
                    format!("{indent}{tag}"),
                    format!("{name:?}"),
                    String::new(),
                    gist(doc),
                ]);
                for field in fields {
                    describe(field, depth + 1, rows);
                }
            }
        }
        _ => {}
    }
}

fn describe(field: &Field, depth: usize, rows: &mut Vec<[String; 4]>) {
    let need = match &field.default {
        _ if field.is_required() => "required".to_owned(),
        Some(FieldDefault::Now) => "default now".to_owned(),
        Some(FieldDefault::Value(value @ (Json::Bool(_) | Json::Number(_) | Json::String(_)))) => {
            format!("default {value}")
        }
        _ => "optional".to_owned(),
    };
    let doc = if field.doc.is_empty() { field.shape.present().doc } else { field.doc };
    let name = format!("{}{}", "  ".repeat(depth), field.name);
    rows.push([name, type_of(&field.shape), need, gist(doc)]);
    describe_fields(&field.shape, depth + 1, rows);
}

fn type_of(shape: &Shape) -> String {
    match &shape.present().kind {
        Kind::Unit => "null".into(),
        Kind::Bool => "boolean".into(),
        Kind::Integer { .. } => "integer".into(),
        Kind::Float => "number".into(),
        Kind::Decimal => "decimal".into(),
        Kind::Text => "text".into(),
        Kind::Timestamp => "time".into(),
        Kind::Date => "date".into(),
        Kind::Time => "time of day".into(),
        Kind::Enum { variants, .. } if variants.len() > 8 => {
            format!("one of {} names", variants.len())
        }
        Kind::Enum { variants, .. } => {
            variants.iter().map(|it| it.name).collect::<Vec<_>>().join("|")
        }
        Kind::List(item) => format!("list of {}", type_of(item)),
        Kind::Either(ways) => ways.first().map(type_of).unwrap_or_default(),
        Kind::Record { .. } | Kind::Tagged { .. } | Kind::Map { .. } => "object".into(),
        _ => "any".into(),
    }
}
