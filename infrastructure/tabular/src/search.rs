//! Finds the header: its row, the delimiter or sheet it is in, and the layout it belongs to.

use std::ops::ControlFlow;

use crate::columns::Header;
use crate::error::quoted;
use crate::table::{Table, View};
use crate::{ImportError, Layout, Options, limits};

pub(crate) struct Found<'a> {
    pub(crate) view: View,
    pub(crate) layout: &'a Layout,
    pub(crate) header: Header,
    /// The text of the rows above the header.
    pub(crate) titles: Vec<String>,
    /// Fields named, then cells filled: if no row names a field, the widest is the one to show.
    fit: (usize, usize),
}

/// Takes the row that names the most fields. Titles, notes and a `sep=` line name none or few.
pub(crate) fn find_header<'a>(
    table: &mut Table,
    layouts: &'a [Layout],
    options: &Options,
) -> Result<Found<'a>, ImportError> {
    let mut candidates = Vec::new();
    let mut failure = None;
    for view in table.views(options.sheet.as_deref())? {
        let mut best: Option<Found<'a>> = None;
        let mut seen = Vec::new();
        let scanned = table.scan(&view, &mut |row| {
            let header = Header::new(row.clone());
            let layout = recognize(layouts, &header);
            let header = header.for_layout(layout);
            let fit = (header.score(layout, options), header.titles().count());
            // A data row that happens to hold a field's name must not beat the header above it.
            if best
                .as_ref()
                .is_none_or(|best| fit.0 > best.fit.0 || (best.fit.0 == 0 && fit > best.fit))
            {
                best =
                    Some(Found { view: view.clone(), layout, header, titles: seen.clone(), fit });
            }
            let cells = row.cells().map(|cell| cell.text.trim()).filter(|text| !text.is_empty());
            seen.push(cells.collect::<Vec<_>>().join(" ").chars().take(1000).collect::<String>());
            Ok(if seen.len() < limits::HEADER_SEARCH_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        });
        // A wrong delimiter can make sound quotes look open. The right one will fail again later.
        failure = failure.or(scanned.err());
        candidates.extend(best);
    }

    candidates.sort_by_key(|found| std::cmp::Reverse(found.fit));
    let complete = |found: &Found<'_>| found.header.bind(found.layout, options).is_ok();
    let sheets: Vec<_> = (candidates.iter().enumerate())
        .filter_map(|(index, found)| match &found.view {
            View::Sheet(name) if complete(found) => Some((index, quoted(name))),
            _ => None,
        })
        .collect();
    if let [(_, first), (_, second), ..] = sheets.as_slice() {
        return Err(ImportError::ambiguous(format!(
            "the sheets {first} and {second} both fit; choose one with --sheet"
        )));
    }
    match (candidates.into_iter().nth(sheets.first().map_or(0, |(index, _)| *index)), failure) {
        (Some(found), None) => Ok(found),
        (Some(found), Some(_)) if found.fit.0 > 0 => Ok(found),
        (_, Some(failure)) => Err(failure),
        (None, None) => Err(ImportError::unreadable("the file is empty")),
    }
}

/// The export whose tell-tale columns are all there, else the importer's first layout.
fn recognize<'a>(layouts: &'a [Layout], header: &Header) -> &'a Layout {
    let recognised = |layout: &&Layout| {
        !layout.marks.is_empty() && layout.marks.iter().all(|mark| header.has(mark))
    };
    layouts.iter().find(recognised).unwrap_or(&layouts[0])
}
