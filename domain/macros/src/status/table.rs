//! The syntax of a status table.

use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, DeriveInput, Error, Ident, LitStr, Path, Result, Token, Type, Visibility};

use crate::parse::{Variant, doc_attributes, doc_text};

pub(super) struct Table {
    attributes: Vec<Attribute>,
    pub(super) vis: Visibility,
    pub(super) name: Ident,
    pub(super) start: Ident,
    /// In the order that the table first names them.
    pub(super) states: Vec<Variant>,
    pub(super) rows: Vec<Row>,
}

/// `pay: Sent | Overdue => Paid if covers(amount: Money)`
pub(super) struct Row {
    pub(super) docs: Vec<Attribute>,
    pub(super) method: Ident,
    pub(super) from: Vec<Ident>,
    pub(super) to: Ident,
    pub(super) guard: Option<Guard>,
}

pub(super) struct Guard {
    pub(super) function: Path,
    pub(super) arguments: Vec<(Ident, Type)>,
}

impl Parse for Table {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (attributes, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![enum]>()?;
        let (name, body): (Ident, _);
        name = input.parse()?;
        syn::braced!(body in input);
        let (mut start, mut states, mut rows) = (None, Vec::new(), Vec::new());
        while !body.is_empty() {
            let docs = doc_attributes(&body.call(Attribute::parse_outer)?);
            let word: Ident = body.parse()?;
            if body.peek(Token![:]) || (word != "start" && word != "state") {
                let row = Row::parse(docs, word, &body)?;
                for state in row.from.iter().chain([&row.to]) {
                    mention(&mut states, state);
                }
                rows.push(row);
            } else {
                let ident = body.parse()?;
                let state = mention(&mut states, &ident);
                if body.parse::<Option<Token![=]>>()?.is_some() {
                    state.name = body.parse::<LitStr>()?.value();
                }
                if !docs.is_empty() {
                    state.doc = doc_text(&docs);
                }
                if word == "start" && start.replace(ident).is_some() {
                    return Err(Error::new(
                        word.span(),
                        "a status has one `start`; remove the other",
                    ));
                }
            }
            if !body.is_empty() && body.parse::<Option<Token![;]>>()?.is_none() {
                body.parse::<Token![,]>()?;
            }
        }
        let no_start = || Error::new(name.span(), "name the first state: `start State;`");
        Ok(Self { start: start.ok_or_else(no_start)?, attributes, vis, name, states, rows })
    }
}

fn mention<'a>(states: &'a mut Vec<Variant>, ident: &Ident) -> &'a mut Variant {
    let index = states.iter().position(|state| state.ident == *ident).unwrap_or_else(|| {
        states.push(Variant::new(ident.clone()));
        states.len() - 1
    });
    &mut states[index]
}

impl Table {
    pub(super) fn stored(&self, state: &Ident) -> &str {
        self.states.iter().find(|known| known.ident == *state).map_or("", |known| &known.name)
    }

    /// The enum as one would write it by hand.
    pub(super) fn item(&self) -> DeriveInput {
        let Self { attributes, vis, name, .. } = self;
        let idents = self.states.iter().map(|state| &state.ident);
        let docs = self.states.iter().map(|Variant { doc, name, .. }| {
            if doc.is_empty() { format!("Stored as `{name}`.") } else { doc.clone() }
        });
        syn::parse_quote!(#(#attributes)* #vis enum #name { #(#[doc = #docs] #idents,)* })
    }
}

impl Row {
    fn parse(docs: Vec<Attribute>, method: Ident, input: ParseStream<'_>) -> Result<Self> {
        let usage = |error: Error| {
            Error::new(error.span(), "write a transition as `name: From | Other => To`")
        };
        input.parse::<Token![:]>().map_err(usage)?;
        let from =
            Punctuated::<Ident, Token![|]>::parse_separated_nonempty(input).map_err(usage)?;
        input.parse::<Token![=>]>().map_err(usage)?;
        let to = input.parse().map_err(usage)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { docs, method, from: from.into_iter().collect(), to, guard })
    }

    pub(super) fn name(&self) -> String {
        self.method.unraw().to_string()
    }
}

impl Parse for Guard {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let function = input.call(Path::parse_mod_style)?;
        let arguments;
        syn::parenthesized!(arguments in input);
        let argument = |input: ParseStream<'_>| {
            let name = input.parse()?;
            input.parse::<Token![:]>()?;
            Ok((name, input.parse()?))
        };
        let arguments = arguments.parse_terminated(argument, Token![,])?.into_iter().collect();
        Ok(Self { function, arguments })
    }
}

impl Guard {
    pub(super) fn name(&self) -> String {
        self.function.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
    }
}
