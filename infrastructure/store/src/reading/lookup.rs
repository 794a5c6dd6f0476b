//! The aggregate that has a unique value.

use ladework_bus::ports::{Lookup, Snapshot};
use ladework_bus::{Fault, Subject};

use super::select::Clause;
use super::{Compared, Term};
use crate::layout::Mapping;
use crate::{Cell, Database, Error};

impl<'a> Compared<'a> {
    /// A lookup's field, with its cells if a row can hold them. Without a constraint that makes it
    /// unique, no commit could rely on the answer.
    pub(crate) fn looked_up(
        mapping: &'a dyn Mapping,
        lookup: &Lookup,
    ) -> Result<(Self, Option<Vec<Cell>>), Error> {
        let field = Self::of(mapping, lookup.field)?;
        let cells = field.cells(&lookup.value)?;
        let is_set = |column: &String| {
            let term = field.terms.iter().position(|term| term.column == column);
            term.is_some_and(|term| cells.as_ref().is_none_or(|cells| cells[term] != Cell::Null))
        };
        if !mapping.layout().root.unique.iter().any(|columns| columns.iter().all(is_set)) {
            let Lookup { aggregate, field, .. } = lookup;
            return Err(Error::Statement(format!(
                "{aggregate}.{field} is not unique, so it cannot be looked up; map it with \
                 `.unique()`, or declare a list"
            )));
        }
        Ok((field, cells))
    }
}

impl Database {
    pub(crate) async fn holder(
        &self,
        lookup: &Lookup,
    ) -> Result<Option<(Subject, Snapshot)>, Fault> {
        let tenant = lookup.tenant.as_deref();
        self.require_tenants_for(tenant)?;
        let (loader, statements) = self.mapped(lookup.aggregate)?;
        let (field, cells) = Compared::looked_up(statements.mapping(), lookup)?;
        let mut clause = Clause::on(&statements.mapping().layout().root, tenant, self.engine());
        let has_it = clause.equal(&field, cells, Term::equated);
        clause.and(has_it);
        Ok(loader.read_where(self, tenant, &clause.sql(), clause.parameters, true).await?.pop())
    }
}
