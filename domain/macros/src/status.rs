//! `status!`: an enum of names, and a method for each row of its table.

mod check;
mod table;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use self::table::{Row, Table};
use crate::generate::{names_enum, scoped};
use crate::parse::{Body, Declaration, FieldDefault, Options, Role};

pub(crate) fn expand(tokens: TokenStream) -> TokenStream {
    let table: Table = match syn::parse2(tokens) {
        Ok(table) => table,
        Err(error) => return error.into_compile_error(),
    };
    if let Err(error) = check::check(&table) {
        let (error, item) = (error.into_compile_error(), table.item());
        return quote!(#error #[allow(dead_code)] #item);
    }
    let (start, mut options) = (&table.start, Options::default());
    options.default = Some(FieldDefault::Code(syn::parse_quote!(Self::#start)));
    let body = Body::Names(Vec::new());
    let declaration = Declaration { role: Role::Value, options, body, item: table.item() };
    let names = names_enum(
        &declaration,
        &table.states,
        &quote!(Some(<Self as __model::Status>::machine())),
    );
    let moves = scoped(&declaration, &moves(&table));
    quote!(#names #moves)
}

fn moves(table: &Table) -> TokenStream {
    let (name, text, start) = (&table.name, table.name.to_string(), table.stored(&table.start));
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
    let methods = table.rows.iter().enumerate().map(|(index, row)| methods(table, index, row));
    quote! {
        static MACHINE: __model::Machine = __model::Machine::new(#text, #start, &[#(#states),*], &[#(#rows),*]);

        impl __model::Status for #name {
            const STATES: &'static [Self] = Self::ALL;

            fn machine() -> &'static __model::Machine {
                &MACHINE
            }

            fn name(self) -> &'static str {
                #name::name(self)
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
    let (names, types): (Vec<_>, Vec<_>) =
        row.guard.iter().flat_map(|guard| &guard.arguments).map(|(name, ty)| (name, ty)).unzip();
    let moved = match row.guard.as_ref().map(|guard| &guard.function) {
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
