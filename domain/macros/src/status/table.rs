//! The syntax of a status table.

use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, DeriveInput, Error, Ident, LitStr, Path, Result, Token, Type, Visibility};

use crate::parse::{Variant, doc_attributes, doc_text};

pub(super) struct Table {
    pub(super) attributes: Vec<Attribute>,
    pub(super) vis: Visibility,
    /// The enum that is declared, whose variants have the data.
    pub(super) name: Ident,
    /// The enum of bare names. It is the same one unless a state holds data.
    pub(super) bare: Ident,
    pub(super) start: Ident,
    pub(super) start_data: Vec<Named>,
    /// How a sentence puts a state, where the table says.
    pub(super) words: Vec<(Ident, LitStr)>,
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
    pub(super) data: Vec<Named>,
    pub(super) guard: Option<Guard>,
}

pub(super) struct Guard {
    pub(super) function: Path,
    pub(super) arguments: Vec<Named>,
}

/// `shipment: Shipment`, which a transition takes, or `payment`, which is there already.
pub(super) struct Named {
    /// Its `#[personal]`.
    pub(super) mark: Option<Attribute>,
    pub(super) docs: Vec<Attribute>,
    pub(super) name: Ident,
    pub(super) ty: Option<Type>,
}

impl Parse for Named {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut docs = input.call(Attribute::parse_outer)?;
        let mark = docs.extract_if(.., |it| it.path().is_ident("personal")).last();
        if let Some(other) = docs.iter().find(|it| !it.path().is_ident("doc")) {
            let advice = "a state's data takes no attribute; put the rule on a `#[value]` type";
            return Err(Error::new_spanned(other, advice));
        }
        let name = input.parse()?;
        let ty = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { mark, docs, name, ty })
    }
}

/// What is in braces after a state, if anything is.
fn data(input: ParseStream<'_>) -> Result<Vec<Named>> {
    if !input.peek(syn::token::Brace) {
        return Ok(Vec::new());
    }
    let data;
    syn::braced!(data in input);
    Ok(data.parse_terminated(Named::parse, Token![,])?.into_iter().collect())
}

impl Parse for Table {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (attributes, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![enum]>()?;
        let (name, body): (Ident, _);
        name = input.parse()?;
        let bare: Option<Ident> =
            input.parse::<Option<Token![as]>>()?.map(|_| input.parse()).transpose()?;
        syn::braced!(body in input);
        let (mut start_data, mut words) = (Vec::new(), Vec::new());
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
                let ident: Ident = body.parse()?;
                let state = mention(&mut states, &ident);
                if body.parse::<Option<Token![=]>>()?.is_some() {
                    state.name = body.parse::<LitStr>()?.value();
                }
                if body.parse::<Option<Token![as]>>()?.is_some() {
                    words.push((ident.clone(), body.parse()?));
                }
                if word == "start" {
                    start_data = data(&body)?;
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
        let has_data = !start_data.is_empty() || rows.iter().any(|row| !row.data.is_empty());
        let bare = match bare {
            Some(bare) if !has_data => {
                let advice =
                    "no state holds data, so one enum is enough; remove `as` and this name";
                return Err(Error::new(bare.span(), advice));
            }
            None if has_data => format_ident!("{name}Status"),
            bare => bare.unwrap_or_else(|| name.clone()),
        };
        let start = start.ok_or_else(no_start)?;
        Ok(Self { attributes, vis, name, bare, start, start_data, words, states, rows })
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

    pub(super) fn has_data(&self) -> bool {
        self.bare != self.name
    }

    /// The enum of bare names, as one would write it by hand.
    pub(super) fn item(&self) -> DeriveInput {
        let Self { attributes, vis, bare: name, .. } = self;
        let idents = self.states.iter().map(|state| &state.ident);
        let docs = self.states.iter().map(doc_of);
        syn::parse_quote!(#(#attributes)* #vis enum #name { #(#[doc = #docs] #idents,)* })
    }
}

pub(super) fn doc_of(Variant { doc, name, .. }: &Variant) -> String {
    if doc.is_empty() { format!("Stored as `{name}`.") } else { doc.clone() }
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
        let data = data(input)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { docs, method, from: from.into_iter().collect(), to, data, guard })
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
        let arguments = arguments.parse_terminated(Named::parse, Token![,])?.into_iter().collect();
        Ok(Self { function, arguments })
    }
}

impl Guard {
    pub(super) fn name(&self) -> String {
        self.function.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
    }
}
