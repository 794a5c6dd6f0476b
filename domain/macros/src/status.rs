//! `status!`: an enum of names, the data that its states hold, and a method for each transition.

mod check;
mod data;
mod state;
mod table;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use self::data::Datum;
use self::table::{Row, Table};
use crate::generate::{names_enum, scoped};
use crate::parse::{Body, Declaration, FieldDefault, Options, Role};

pub(crate) fn expand(tokens: TokenStream) -> TokenStream {
    let table: Table = match syn::parse2(tokens) {
        Ok(table) => table,
        Err(error) => return error.into_compile_error(),
    };
    generate(&table).unwrap_or_else(|error| {
        let (error, item) = (error.into_compile_error(), table.item());
        quote!(#error #[allow(dead_code)] #item)
    })
}

fn generate(table: &Table) -> syn::Result<TokenStream> {
    check::check(table)?;
    let data = data::data(table)?;
    let (start, mut options) = (&table.start, Options::default());
    options.default = Some(FieldDefault::Code(syn::parse_quote!(Self::#start)));
    let (body, item) = (Body::Names(Vec::new()), table.item());
    let bare = Declaration { role: Role::Value, options, body, item, by_value: true };
    let names =
        names_enum(&bare, &table.states, &quote!(Some(<Self as __model::Status>::machine())));
    let with_data = table.has_data().then(|| state::data_enum(table, &data)).transpose()?;
    let (moves, state) = (moves(table, &data), state::state(&bare, table, &data)?);
    let implementations = scoped(&bare, &quote!(#moves #state));
    Ok(quote!(#names #with_data #implementations))
}

fn moves(table: &Table, data: &[Datum]) -> TokenStream {
    let (name, text, start) = (&table.bare, table.bare.to_string(), table.stored(&table.start));
    let states = table.states.iter().map(|state| &state.name);
    let rows = table.rows.iter().map(|row| {
        let (name, to) = (row.name(), table.stored(&row.to));
        let from = row.from.iter().map(|state| table.stored(state));
        let guard = row
            .guard
            .as_ref()
            .map(table::Guard::name)
            .map_or(quote!(None), |name| quote!(Some(#name)));
        quote!(__model::Transition::new(#name, &[#(#from),*], #to, #guard))
    });
    let data = data.iter().map(|Datum { name, always, maybe, .. }| {
        let stored = |states: &[syn::Ident]| {
            let known = table.states.iter().filter(|state| states.contains(&state.ident));
            known.map(|state| &state.name).collect::<Vec<_>>()
        };
        let (name, always, maybe) = (name.unraw().to_string(), stored(always), stored(maybe));
        quote!(__model::Datum::new(#name, &[#(#always),*], &[#(#maybe),*]))
    });
    let words = table.words.iter().map(|(state, words)| quote!(Self::#state => #words.into()));
    let methods = table.rows.iter().enumerate().map(|(index, row)| methods(table, index, row));
    quote! {
        static MACHINE: __model::Machine = __model::Machine::new(#text, #start, &[#(#states),*], &[#(#rows),*])
            .holding(&[#(#data),*]);

        impl __model::Status for #name {
            const STATES: &'static [Self] = Self::ALL;

            fn machine() -> &'static __model::Machine {
                &MACHINE
            }

            fn name(self) -> &'static str {
                #name::name(self)
            }

            #[allow(unreachable_patterns)]
            fn __words(__state: Self) -> ::std::string::String {
                match __state {
                    #(#words,)*
                    _ => #name::name(__state).replace('_', " "),
                }
            }
        }

        impl #name {
            #(#methods)*
        }
    }
}

fn methods(table: &Table, index: usize, row: &Row) -> TokenStream {
    let (vis, Row { docs, method, from, to, .. }) = (&table.vis, row);
    let sources: Vec<_> = from.iter().map(|state| table.stored(state)).collect();
    let summary = format!("From {} to {}.", sources.join(" or "), table.stored(to));
    let (can, can_doc) = (
        format_ident!("can_{}", row.name()),
        format!("Whether the table has `{}` from this state.", row.name()),
    );
    // Where states hold data, only a `State` has what a guard needs.
    let guard = row.guard.as_ref().filter(|_| !table.has_data());
    let (names, types): (Vec<_>, Vec<_>) =
        guard.iter().flat_map(|guard| &guard.arguments).map(|it| (&it.name, &it.ty)).unzip();
    let moved = match guard.map(|guard| &guard.function) {
        Some(guard) => quote!(__private::guard(self, Self::#to, #guard(#(#names),*))),
        None => quote!(Ok(Self::#to)),
    };
    quote! {
        #(#docs)*
        #[doc = ""]
        #[doc = #summary]
        #vis fn #method(self #(, #names: #types)*) -> ::core::result::Result<Self, ::ladework_model::TransitionError<Self>> {
            if self.#can() { #moved } else { __private::take(self, &MACHINE.transitions()[#index]) }
        }

        #[doc = #can_doc]
        #vis const fn #can(self) -> bool {
            ::core::matches!(self, #(Self::#from)|*)
        }
    }
}
