//! One page of a list.

use std::ops::Bound;

use ladework_bus::ports::{Condition, Operand, Selection, Snapshot, Test};
use ladework_bus::{Fault, Scope};

use super::{Compared, Term};
use crate::layout::{Mapping, TableLayout};
use crate::{Cell, CellType, Database, Engine, Error, tenants};

/// The conditions on a root table `t`, with their parameters. With tenants, the first is the tenant.
#[derive(Clone)]
pub(super) struct Clause {
    pub(super) engine: Engine,
    conditions: Vec<String>,
    pub(super) parameters: Vec<Cell>,
}

impl Clause {
    pub(super) fn on(table: &TableLayout, tenant: Option<&str>, engine: Engine) -> Self {
        let mut clause =
            Self { engine, conditions: vec!["true".to_owned()], parameters: Vec::new() };
        if table.has_tenant {
            let tenant = clause.parameter(tenants::cell(tenant));
            clause.and(format!("{} = {tenant}", tenants::COLUMN));
        }
        clause
    }

    pub(super) fn and(&mut self, condition: impl std::fmt::Display) {
        self.conditions.push(format!("({condition})"));
    }

    pub(super) fn parameter(&mut self, cell: Cell) -> String {
        self.parameters.push(cell);
        format!("${}", self.parameters.len())
    }

    pub(super) fn sql(&self) -> String {
        self.conditions.join(" AND ")
    }

    /// The condition that a field has these cells. `column` says how its terms are written.
    pub(super) fn equal<'a>(
        &mut self,
        field: &Compared<'a>,
        cells: Option<Vec<Cell>>,
        column: fn(&Term<'a>, Engine) -> String,
    ) -> String {
        let Some(cells) = cells else { return "false".to_owned() };
        let each = field.terms.iter().zip(cells).map(|(term, cell)| match cell {
            Cell::Null => format!("{} IS NULL", column(term, self.engine)),
            cell => format!("{} = {}", column(term, self.engine), self.value(term, cell)),
        });
        each.collect::<Vec<_>>().join(" AND ")
    }

    fn value(&mut self, term: &Term<'_>, cell: Cell) -> String {
        let cell = match (self.engine, term.kind, cell) {
            // PostgreSQL has no year 0000, and calls it 1 BC.
            (Engine::Postgres, CellType::Date, Cell::Text(day)) if day.starts_with("0000") => {
                format!("0001{} BC", &day[4..]).into()
            }
            (.., cell) => cell,
        };
        term.by_value(&self.parameter(cell), self.engine)
    }

    fn test(&mut self, field: &Compared<'_>, test: &Test, is_order: bool) -> Result<(), Error> {
        let column = if is_order { Term::sorted } else { Term::equated };
        match test {
            Test::Missing => self.and(field.is_missing()),
            Test::OneOf(values) => {
                let each = values.iter().map(|it| Ok(self.equal(field, field.cells(it)?, column)));
                let each = each.collect::<Result<Vec<_>, Error>>()?;
                self.and(any_of(&each));
            }
            Test::Range(least, most) => {
                self.and(format!("NOT ({})", field.is_missing()));
                self.bound(field, least, ">")?;
                self.bound(field, most, "<")?;
            }
            other => {
                return Err(Error::Statement(format!("the filter {other:?} is not supported")));
            }
        }
        Ok(())
    }

    fn bound(
        &mut self,
        field: &Compared<'_>,
        bound: &Bound<Operand>,
        side: &str,
    ) -> Result<(), Error> {
        let (end, or_equal) = match bound {
            Bound::Included(end) => (end, "="),
            Bound::Excluded(end) => (end, ""),
            Bound::Unbounded => return Ok(()),
        };
        for ((term, cell), nth) in field.terms.iter().zip(field.bound(end)?).zip(1..) {
            let relation =
                if nth == field.terms.len() { format!("{side}{or_equal}") } else { "=".into() };
            let value = self.value(term, cell);
            self.and(format!("{} {relation} {value}", term.sorted(self.engine)));
        }
        Ok(())
    }

    /// Keeps to the rows that sort behind these cells.
    fn behind(&mut self, terms: &[&Term<'_>], cells: Vec<Cell>, side: &str) {
        let columns: Vec<_> = terms.iter().map(|term| term.sorted(self.engine)).collect();
        let values: Vec<_> =
            terms.iter().zip(cells).map(|(term, cell)| self.value(term, cell)).collect();
        self.and(format!("({}) {side} ({})", columns.join(", "), values.join(", ")));
        // SQLite does not seek to a row of values in an index on an expression.
        if terms[0].kind == CellType::Decimal {
            self.and(format!("{} {side}= {}", columns[0], values[0]));
        }
    }
}

/// Halved, since SQLite refuses an expression that is 1,000 deep.
fn any_of(conditions: &[String]) -> String {
    match conditions {
        [] => "false".to_owned(),
        [only] => only.clone(),
        _ => {
            let (some, others) = conditions.split_at(conditions.len() / 2);
            format!("({}) OR ({})", any_of(some), any_of(others))
        }
    }
}

impl Database {
    /// No comparison of rows steps over a `NULL`. So those that lack the value which is sorted by are
    /// a stretch of their own, before the others.
    pub(crate) async fn page(&self, selection: &Selection) -> Result<Vec<Snapshot>, Fault> {
        self.require_tenants_for(selection.tenant.as_deref())?;
        let (loader, statements) = self.mapped(selection.aggregate)?;
        let (mapping, engine) = (statements.mapping(), self.engine());
        let table = &mapping.layout().root;
        let Some(mut clause) = filtered(mapping, selection, engine)? else { return Ok(Vec::new()) };
        self.keep_to_matches(selection, table, &mut clause).await?;

        let order =
            selection.order.as_ref().map(|it| Compared::of(mapping, it.name())?.require_sortable());
        let (order, key) = (order.transpose()?, Term::key(table));
        let terms: Vec<_> = order.iter().flat_map(|order| &order.terms).chain([&key]).collect();
        let (side, direction) = if selection.is_descending { ("<", " DESC") } else { (">", "") };
        let sorting: Vec<_> = terms.iter().map(|term| term.sorted(engine) + direction).collect();

        let mut stretches = match &order {
            Some(order) if terms[0].nullable => {
                let missing = order.is_missing();
                vec![(false, missing.clone()), (true, format!("NOT ({missing})"))]
            }
            _ => vec![(order.is_some(), "true".to_owned())],
        };
        if selection.is_descending {
            stretches.reverse();
        }
        let mut after = selection.after.as_ref();
        let begun =
            after.and_then(|(value, _)| stretches.iter().position(|it| it.0 == value.is_some()));
        let mut page = Vec::new();
        for (_, stretch) in &stretches[begun.unwrap_or_default()..] {
            let (mut clause, wanted) = (clause.clone(), selection.limit as usize - page.len());
            clause.and(stretch);
            if let Some((value, last)) = after.take() {
                let value = order.as_ref().zip(value.as_ref()).map(|(order, it)| order.bound(it));
                let cells =
                    [value.transpose()?.unwrap_or_default(), vec![table.key_type.cell(last)]]
                        .concat();
                clause.behind(&terms[terms.len() - cells.len()..], cells, side);
            }
            let which = format!("{} ORDER BY {} LIMIT {wanted}", clause.sql(), sorting.join(", "));
            let found = loader.read_where(
                self,
                selection.tenant.as_deref(),
                &which,
                clause.parameters,
                false,
            );
            page.extend(found.await?.into_iter().map(|(_, snapshot)| snapshot));
            if page.len() == selection.limit as usize {
                break;
            }
        }
        Ok(page)
    }
}

/// The tenant, the policies and the filters. `None` if they let nothing through.
fn filtered(
    mapping: &dyn Mapping,
    selection: &Selection,
    engine: Engine,
) -> Result<Option<Clause>, Error> {
    let mut clause = Clause::on(&mapping.layout().root, selection.tenant.as_deref(), engine);
    match &selection.scope {
        Scope::All => {}
        Scope::Where(conditions) => {
            for own in conditions {
                let field = Compared::of(mapping, own.field())?;
                let cells = field.cells_of(&[own.value()], own.json())?;
                let is_own = clause.equal(&field, cells, Term::equated);
                clause.and(is_own);
            }
        }
        _ => return Ok(None),
    }
    for Condition { field, test, .. } in &selection.conditions {
        let is_order = selection.order.as_ref().is_some_and(|order| order.name() == field.name());
        clause.test(&Compared::of(mapping, field.name())?, test, is_order)?;
    }
    Ok(Some(clause))
}
