//! Lays a shape out as columns, once, when the table is built.

use std::ops::Range;

use ladework_model::Shape;
use ladework_model::shape::Kind;
use serde::de::IgnoredAny;

use super::Options;
use crate::cast::Column;
use crate::cast::column::make_optional;
use crate::cast::rules::{json_column, scalar_column};
use crate::cell::{Cell, CellType};

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) root: Node,
    pub(super) columns: Vec<Column>,
}

/// A value, or a part of one, and the columns that hold it.
#[derive(Debug)]
pub(super) struct Node {
    pub(super) columns: Range<usize>,
    pub(super) held: Held,
}

#[derive(Debug)]
pub(super) enum Held {
    /// In one column, where `None` is `NULL`.
    Scalar(CellType),
    /// In one column as JSON text. `NULL` stands for JSON's null if the column allows it.
    Json {
        nullable: bool,
    },
    /// Nowhere, since it is always this.
    Fixed(Cell),
    Record(Vec<(&'static str, Node)>),
    /// A record that is `None` when the witness is `NULL`. A witness past the record's own columns
    /// is a marker, which holds nothing else.
    Optional {
        record: Box<Node>,
        witness: usize,
    },
}

impl Plan {
    pub(super) fn new(shape: &Shape, options: &Options) -> Self {
        let mut planner = Planner { options, columns: Vec::new(), fixed: 0 };
        let root = planner.node(shape, &[]);
        let mut columns = planner.columns;
        assert!(
            planner.fixed == options.fixed.len(),
            "{}: a fixed part is not a plain part of the value",
            options.name
        );
        if let (true, [only]) = (options.single, &mut columns[..]) {
            only.name.clone_from(&options.name);
        }
        for (from, to) in &options.renamed {
            assert!(columns.iter().any(|it| it.name == *from), "no column {from} to rename");
            for column in &mut columns {
                let witness = column.part_of.as_mut().map(|presence| &mut presence.witness);
                for name in witness.into_iter().chain([&mut column.name]).filter(|it| *it == from) {
                    name.clone_from(to);
                }
            }
        }
        Self { root, columns }
    }
}

struct Planner<'a> {
    options: &'a Options,
    columns: Vec<Column>,
    /// How many of the fixed parts have been met.
    fixed: usize,
}

impl Planner<'_> {
    fn node(&mut self, shape: &Shape, path: &[&str]) -> Node {
        let start = self.columns.len();
        let value = shape.present();
        let held = if !is_flat_record(value) {
            self.leaf(shape, path)
        } else if shape.is_nullable() {
            let record = Box::new(self.node(value, path));
            let mut own = self.columns.split_off(start);
            let witness = make_optional(&mut own, || self.name(&[path, &["present"]].concat()));
            self.columns.append(&mut own);
            Held::Optional { record, witness: start + witness }
        } else {
            let parts = value.fields().iter();
            let parts =
                parts.map(|it| (it.name, self.node(&it.shape, &[path, &[it.name]].concat())));
            Held::Record(parts.collect())
        };
        Node { columns: start..self.columns.len(), held }
    }

    fn leaf(&mut self, shape: &Shape, path: &[&str]) -> Held {
        let name = self.name(path);
        let Some(column) = scalar_column(&name, shape) else {
            self.columns.push(json_column(&name, shape));
            return Held::Json { nullable: shape.is_nullable() };
        };
        if let Some((_, cell)) = self.options.fixed.iter().find(|(at, _)| *at == path.join(".")) {
            self.fixed += 1;
            return Held::Fixed(cell.clone());
        }
        let kind = column.kind;
        self.columns.push(column);
        Held::Scalar(kind)
    }

    fn name(&self, path: &[&str]) -> String {
        match (self.options.name.as_str(), path) {
            ("", []) => "value".to_owned(),
            ("", path) => path.join("_"),
            (prefix, path) => [&[prefix], path].concat().join("_"),
        }
    }
}

/// Whether columns can hold the record. A column has no third state for an absent `Patch`.
fn is_flat_record(shape: &Shape) -> bool {
    let has_patch = shape.fields().iter().any(|field| matches!(field.shape.kind, Kind::Patch(_)));
    matches!(shape.kind, Kind::Record { .. }) && !shape.secret && !has_patch
}

impl Node {
    /// The text of a part that is held as JSON.
    pub(super) fn json<'a>(&self, cells: &'a [Cell]) -> Option<&'a str> {
        let Held::Json { .. } = self.held else { return None };
        match &cells[self.columns.start] {
            Cell::Text(text) => Some(text),
            _ => Some("null"),
        }
    }

    /// The innermost part that a violation's pointer leads to.
    pub(super) fn at(&self, pointer: &str) -> &Self {
        let mut node = self;
        for segment in pointer.split('/').skip(1) {
            match node.parts().iter().find(|(name, _)| *name == segment) {
                Some((_, part)) => node = part,
                None => break,
            }
        }
        node
    }

    /// The first part whose JSON does not parse.
    pub(super) fn malformed(&self, cells: &[Cell]) -> Option<&Self> {
        match self.json(cells) {
            Some(json) => serde_json::from_str::<IgnoredAny>(json).is_err().then_some(self),
            None => self.parts().iter().find_map(|(_, part)| part.malformed(cells)),
        }
    }

    pub(super) fn parts(&self) -> &[(&'static str, Self)] {
        match &self.held {
            Held::Record(parts) => parts,
            Held::Optional { record, .. } => record.parts(),
            _ => &[],
        }
    }
}
