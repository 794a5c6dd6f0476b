//! What each state holds.

use quote::{ToTokens, quote};
use syn::{Attribute, Error, Ident, Result};

use super::table::{Named, Row, Table};
use crate::parse::Ty;

/// Something that one or more states hold.
pub(super) struct Datum {
    pub(super) name: Ident,
    pub(super) docs: Vec<Attribute>,
    /// Its `#[personal]`, from wherever it is given a type.
    pub(super) mark: Option<Attribute>,
    /// Its type, without any `Option` around it.
    pub(super) ty: Ty,
    /// The states that cannot be without it.
    pub(super) always: Vec<Ident>,
    /// The states in which it is an `Option`.
    pub(super) maybe: Vec<Ident>,
}

impl Datum {
    pub(super) fn is_held_by(&self, state: &Ident) -> bool {
        self.always.contains(state) || self.maybe.contains(state)
    }

    /// Whether it is certain to be there before `row` is taken.
    pub(super) fn is_certain_before(&self, row: &Row) -> bool {
        row.from.iter().all(|state| self.always.contains(state))
    }
}

/// One way into a state: a transition, or the start.
struct Way<'a> {
    from: &'a [Ident],
    to: &'a Ident,
    data: &'a [Named],
}

impl Way<'_> {
    fn named(&self, name: &Ident) -> Option<&Named> {
        self.data.iter().find(|named| named.name == *name)
    }
}

impl Named {
    /// Its type without any `Option` around it, and whether there was one.
    pub(super) fn given(&self) -> Option<(Ty, bool)> {
        let ty = Ty::new(self.ty.as_ref()?, &quote!(Self)).ok()?;
        Some(ty.inside("Option").map_or((ty, false), |inner| (inner, true)))
    }
}

pub(super) fn data(table: &Table) -> Result<Vec<Datum>> {
    let start = Way { from: &[], to: &table.start, data: &table.start_data };
    let rows = table.rows.iter().map(|row| Way { from: &row.from, to: &row.to, data: &row.data });
    let ways: Vec<_> = std::iter::once(start).chain(rows).collect();
    let mut data = declared(&ways)?;
    for datum in &mut data {
        place(datum, table, &ways)?;
    }
    let unknown = |name: &Ident, from: &[Ident]| {
        let is_held = |it: &Datum| it.name == *name && from.iter().any(|at| it.is_held_by(at));
        let advice = format!(
            "no state before this step holds `{name}`; to take it as an argument, give its type: \
             `{name}: Type`"
        );
        if data.iter().any(is_held) { Ok(()) } else { Err(Error::new(name.span(), advice)) }
    };
    for way in &ways {
        let mut carried = way.data.iter().filter(|named| named.ty.is_none());
        carried.try_for_each(|named| unknown(&named.name, way.from))?;
    }
    for row in &table.rows {
        let asked = row.guard.iter().flat_map(|guard| &guard.arguments);
        let mut asked = asked.filter(|it| it.ty.is_none() && row.given(&it.name).is_none());
        asked.try_for_each(|named| unknown(&named.name, &row.from))?;
    }
    Ok(data)
}

impl Row {
    /// The argument of this name that goes into the new state.
    pub(super) fn given(&self, name: &Ident) -> Option<&Named> {
        self.data.iter().find(|named| named.name == *name && named.ty.is_some())
    }
}

/// Each name that is given a type, once.
fn declared(ways: &[Way<'_>]) -> Result<Vec<Datum>> {
    let mut data: Vec<Datum> = Vec::new();
    let all = || ways.iter().flat_map(|way| way.data);
    for named @ Named { name, docs, .. } in all() {
        let Some((ty, _)) = named.given() else { continue };
        let spelled = |ty: &Ty| ty.to_token_stream().to_string();
        let advice = match data.iter().find(|known| known.name == *name) {
            _ if ["status", "get", "steps"].iter().any(|taken| name == taken) => {
                format!("a `State` has a method `{name}` already; give this another name")
            }
            Some(known) if spelled(&known.ty) != spelled(&ty) => {
                format!("`{name}` is a `{}` elsewhere; a name has one type", spelled(&known.ty))
            }
            Some(_) => continue,
            None => {
                let (name, docs) = (name.clone(), docs.clone());
                let mark = all().filter(|it| it.name == name).find_map(|it| it.mark.clone());
                data.push(Datum { name, docs, mark, ty, always: Vec::new(), maybe: Vec::new() });
                continue;
            }
        };
        return Err(Error::new(name.span(), advice));
    }
    Ok(data)
}

/// Works out which states hold `datum`, and which of those may lack it.
fn place(datum: &mut Datum, table: &Table, ways: &[Way<'_>]) -> Result<()> {
    let name = &datum.name;
    for state in table.states.iter().map(|state| &state.ident) {
        let (with, without): (Vec<_>, Vec<_>) =
            ways.iter().filter(|way| way.to == state).partition(|way| way.named(name).is_some());
        match (with.is_empty(), without.first()) {
            (true, _) => {}
            (false, None) => datum.always.push(state.clone()),
            (false, Some(way)) => {
                let advice = format!(
                    "`{state}` holds `{name}` when it is reached another way; name it here too: \
                     `{state} {{ {name} }}` to keep it, or `{state} {{ {name}: Type }}` to take it"
                );
                return Err(Error::new(way.to.span(), advice));
            }
        }
    }
    // Doubt spreads: from a way that may not bring it, to each state that it is carried on to.
    let may_lack = |way: &Way<'_>, always: &[Ident]| match way.named(name).and_then(Named::given) {
        Some((_, is_optional)) => is_optional,
        None => !way.from.iter().all(|state| always.contains(state)),
    };
    while let Some(way) =
        ways.iter().find(|way| datum.always.contains(way.to) && may_lack(way, &datum.always))
    {
        datum.always.retain(|state| state != way.to);
        datum.maybe.push(way.to.clone());
    }
    Ok(())
}
