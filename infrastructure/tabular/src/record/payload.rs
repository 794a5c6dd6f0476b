//! A record as a command's input, and the way back from a refusal to the cells.

use ladework_bus::Json;

use super::Record;
use crate::Problem;

impl Record<'_> {
    /// The command's input. Members follow the command's order, so moving columns changes nothing.
    pub(crate) fn payload(&self) -> Json {
        let layout = &self.reader.layout;
        let members = || layout.fields.iter().enumerate().filter(|(_, field)| !field.extra);
        let mut payload = Json::Object(serde_json::Map::new());
        for (index, field) in members().filter(|(_, field)| !field.in_list) {
            if let Some(value) = self.value(index) {
                *member(&mut payload, &field.path) = value.into();
            }
        }
        if let Some(list) = &layout.list {
            let items = self.items.iter().map(|&row| {
                let mut item = Json::Object(serde_json::Map::new());
                for (index, field) in members().filter(|(_, field)| field.in_list) {
                    if let Some(value) = &self.values[row][index] {
                        *member(&mut item, &field.path[list.len()..]) = value.text.as_str().into();
                    }
                }
                item
            });
            *member(&mut payload, list) = items.collect();
        }
        payload
    }

    /// Leads a command's refusal back to the cells that caused it.
    pub(crate) fn locate(&self, refusal: &ladework_bus::Problem) -> Vec<Problem> {
        if refusal.violations().is_empty() {
            return vec![self.at_subject(refusal.code(), refusal.detail())];
        }
        let layout = &self.reader.layout;
        let located = refusal.violations().iter().map(|violation| {
            let mut path: Vec<_> = violation.pointer().split('/').skip(1).map(unescape).collect();
            let list = layout
                .list
                .as_ref()
                .filter(|list| path.len() > list.len() && path.starts_with(list));
            let line = list
                .and_then(|list| path.remove(list.len()).parse::<usize>().ok())
                .and_then(|line| self.items.get(line).copied());
            let (code, message) = (violation.code(), violation.message());
            match (layout.fields.iter().position(|field| !field.extra && field.path == path), line)
            {
                (Some(field), _) => {
                    let row = &self.rows[line.unwrap_or_else(|| self.row_of(field))];
                    self.reader.problem(field, row, code, message)
                }
                (None, Some(line)) => Problem::of_row(self.rows[line].number, code, message),
                (None, None) => match path.last() {
                    Some(part) => self.at_subject(code, &format!("{part}: {message}")),
                    None => self.at_subject(code, message),
                },
            }
        });
        located.collect()
    }
}

fn member<'a>(object: &'a mut Json, path: &[String]) -> &'a mut Json {
    path.iter().fold(object, |parent, name| &mut parent[name.as_str()])
}

fn unescape(segment: &str) -> String {
    segment.replace("~1", "/").replace("~0", "~")
}
