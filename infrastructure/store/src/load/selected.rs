//! Reads the aggregates whose root rows meet a condition, all as they were at one moment.

use foldhash::HashMap;
use ladework_bus::ports::Snapshot;
use ladework_bus::{Fault, Subject};

use super::{Found, Loader, columns, split};
use crate::driver::{Read, quoted};
use crate::layout::TableLayout;
use crate::{Cell, Database, Row, tenants};

impl Loader {
    /// `which` follows `WHERE`, and may sort and limit. With tenants, it and `$1` keep to `tenant`.
    pub(crate) async fn read_where(
        &self,
        database: &Database,
        tenant: Option<&str>,
        which: &str,
        parameters: Vec<Cell>,
        by_index: bool,
    ) -> Result<Vec<(Subject, Snapshot)>, Fault> {
        let layout = self.mapping.layout();
        let select = |table: &TableLayout, counter, which: &str| {
            let (key, name) = (quoted(&table.key), quoted(&table.name));
            format!("SELECT {}t.{counter}, t.{key} FROM {name} AS t WHERE {which}", columns(table))
        };
        let keys = format!(
            "SELECT t.{} FROM {} AS t WHERE {which}",
            quoted(&layout.root.key),
            quoted(&layout.root.name)
        );
        let children = layout.children.iter().map(|child| {
            let theirs = database.engine().among(&format!("t.{}", quoted(&child.key)), &keys);
            let own = if child.has_tenant {
                format!(" AND t.{} = $1", tenants::COLUMN)
            } else {
                String::new()
            };
            select(child, "position", &(theirs + &own))
        });
        let statements: Vec<_> =
            [select(&layout.root, "version", which)].into_iter().chain(children).collect();
        let read_at = Some(std::time::Instant::now());
        let read = Read { by_index, ..Read::by_index(statements, parameters) };
        let mut tables = database.read(read).await?.into_iter();

        let keyed = |row: Row, table: &TableLayout| {
            let (key, counter, cells) = split::<Cell>(row, table)?;
            let unreadable =
                || Fault::new(format_args!("table {} has a key of another type", table.name));
            Ok::<_, Fault>((table.key_type.text(key).ok_or_else(unreadable)?, counter, cells))
        };
        let (mut found, mut places) = (Vec::new(), HashMap::default());
        for row in tables.next().unwrap_or_default() {
            let (key, version, cells) = keyed(row, &layout.root)?;
            let subject = Subject::new(self.mapping.aggregate(), &key).within(tenant);
            places.insert(key, found.len());
            found.push((
                subject,
                Found { version, cells, children: vec![Vec::new(); layout.children.len()] },
            ));
        }
        for (table, (child, rows)) in layout.children.iter().zip(tables).enumerate() {
            for row in rows {
                let (key, position, cells) = keyed(row, child)?;
                if let Some(&place) = places.get(&key) {
                    found[place].1.children[table].push((position, cells));
                }
            }
        }
        let restore = |(subject, found): (Subject, Found)| {
            let rows = self.assemble(&subject, found);
            let snapshot = self.restore(database, &subject, rows, read_at)?;
            Ok((subject, snapshot))
        };
        found.into_iter().map(restore).collect()
    }
}
