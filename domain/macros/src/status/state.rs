//! What a `State` of the table is made of, and its methods.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Result};

use super::data::Datum;
use super::table::{Named, Row, Table, doc_of};
use crate::generate::{self, fields, getter};
use crate::parse::{Declaration, Field, Role, replace_self};

/// The enum whose variants have the data. It is a DTO, so it has a schema and a strategy.
pub(super) fn data_enum(table: &Table, data: &[Datum]) -> Result<TokenStream> {
    let Table { attributes, vis, name, start, .. } = table;
    let variants = table.states.iter().map(|state| {
        let (ident, stored, doc) = (&state.ident, &state.name, doc_of(state));
        let held = data.iter().filter(|datum| datum.is_held_by(ident)).map(|datum| {
            let (Datum { name, ty, mark, .. }, docs) = (datum, docs_of(datum));
            if datum.maybe.contains(ident) {
                quote!(#docs #mark #name: ::core::option::Option<#ty>)
            } else {
                quote!(#docs #mark #name: #ty)
            }
        });
        let held: Vec<_> = held.collect();
        let held = (!held.is_empty()).then(|| quote!({ #(#held),* }));
        quote!(#[doc = #doc] #[name(#stored)] #ident #held)
    });
    let item = syn::parse2(quote!(#(#attributes)* #vis enum #name { #(#variants),* }))?;
    let default = table.start_data.is_empty().then(|| quote!(, default = Self::#start));
    let declared = Declaration::parse(Role::Dto, false, quote!(tag = "status" #default), item)?;
    Ok(generate::declaration(&declared))
}

fn docs_of(Datum { name, docs, .. }: &Datum) -> TokenStream {
    let fallback = format!("The {}.", name.to_string().replace('_', " "));
    if docs.is_empty() { quote!(#[doc = #fallback]) } else { quote!(#(#docs)*) }
}

/// `it` is the enum of bare names, and `MACHINE` is in scope.
pub(super) fn state(it: &Declaration, table: &Table, data: &[Datum]) -> Result<TokenStream> {
    let Table { name, bare, .. } = table;
    let held: syn::FieldsNamed = {
        let data = data.iter().map(|datum @ Datum { name, ty, .. }| {
            let docs = docs_of(datum);
            quote!(#docs pub #name: Option<#ty>)
        });
        syn::parse2(quote!({ pub status: #bare, #(#data,)* }))?
    };
    let parsed = held.named.iter().enumerate().map(|(at, it)| Field::parse(&quote!(#name), at, it));
    let parsed = parsed.collect::<Result<Vec<_>>>()?;
    let places = parsed.iter().map(|it @ Field { ident, .. }| (it, quote!(__whole.#ident)));
    let struct_name = format_ident!("__Held");
    let fields =
        fields(&struct_name, &struct_name, &places.collect::<Vec<_>>(), &quote!(Ok(__parts)));
    let getters = parsed.iter().skip(1).map(|field @ Field { ident, .. }| {
        getter(it, field, ident, &quote!(__private::held_in(&self.0).#ident))
    });
    let moves = table.rows.iter().enumerate().map(|(at, row)| transition(table, data, at, row));
    let (vis, states, start) = (&table.vis, states(table, data), start(table, data));
    Ok(quote! {
        #[derive(::core::clone::Clone, ::core::cmp::PartialEq)]
        #[doc(hidden)]
        #[allow(private_interfaces, unreachable_pub)]
        #vis struct __Held #held

        #fields
        #states
        #start

        #[doc(hidden)]
        #[allow(unreachable_pub)]
        #vis struct CallATransition(__private::Trail<#name>);

        impl CallATransition {
            #(#getters)*
            #(#moves)*
        }

        impl ::core::convert::From<__private::Trail<#name>> for CallATransition {
            fn from(__trail: __private::Trail<#name>) -> Self {
                Self(__trail)
            }
        }

        impl ::core::convert::AsRef<__private::Trail<#name>> for CallATransition {
            fn as_ref(&self) -> &__private::Trail<#name> {
                &self.0
            }
        }
    })
}

/// `States`: from the enum to the flat form, and back.
fn states(table: &Table, data: &[Datum]) -> TokenStream {
    let Table { name, bare, .. } = table;
    let (mut flatten, mut unflatten) = (Vec::new(), Vec::new());
    for state in table.states.iter().map(|state| &state.ident) {
        let own: Vec<_> = data.iter().filter(|datum| datum.is_held_by(state)).collect();
        let names = own.iter().map(|datum| &datum.name);
        let flat = data.iter().map(|datum @ Datum { name, .. }| match datum.is_held_by(state) {
            true if datum.always.contains(state) => quote!(#name: Some(#name)),
            true => quote!(#name),
            false => quote!(#name: None),
        });
        flatten.push(
            quote!(Self::#state { #(#names),* } => __Held { status: #bare::#state, #(#flat),* }),
        );
        let values = own.iter().map(|Datum { name, always, .. }| if always.contains(state) { quote!(#name: ::core::clone::Clone::clone(__private::certain(__held.#name.as_ref()))) } else { quote!(#name: ::core::clone::Clone::clone(&__held.#name)) });
        unflatten.push(quote!(#bare::#state => Self::#state { #(#values),* }));
    }
    let (names, indices) = (data.iter().map(|datum| &datum.name), 0..data.len());
    quote! {
        impl __model::States for #name {
            type Status = #bare;
            type Held = __Held;
            type Moves = CallATransition;

            fn flatten(__state: Self) -> __Held {
                match __state { #(#flatten,)* }
            }

            fn unflatten(__held: &__Held) -> Self {
                match __held.status { #(#unflatten,)* }
            }

            fn status_of(__held: &__Held) -> #bare {
                __held.status
            }

            fn holds(__held: &__Held, __datum: usize) -> bool {
                match __datum {
                    #(#indices => __held.#names.is_some(),)*
                    _ => false,
                }
            }
        }
    }
}

/// The first state's constructor, where that holds data.
fn start(table: &Table, data: &[Datum]) -> Option<TokenStream> {
    let Table { vis, name, start, start_data, .. } = table;
    let parameters = start_data.iter().map(|Named { name, ty, .. }| quote!(#name: #ty));
    let values = start_data.iter().map(|named @ Named { name, .. }| {
        let may_lack = data.iter().any(|it| it.name == *name && it.maybe.contains(start));
        if may_lack { optional(named) } else { quote!(#name) }
    });
    let names = start_data.iter().map(|named| &named.name);
    (!start_data.is_empty()).then_some(quote! {
        impl #name {
            /// The first state, for a new aggregate.
            #vis fn start(#(#parameters),*) -> __model::State<Self> {
                __model::State::restore(Self::#start { #(#names: #values),* })
            }
        }
    })
}

/// An argument as an `Option`, which it may be already.
fn optional(named @ Named { name, .. }: &Named) -> TokenStream {
    if named.given().is_some_and(|it| it.1) { quote!(#name) } else { quote!(Some(#name)) }
}

fn transition(table: &Table, data: &[Datum], index: usize, row: &Row) -> TokenStream {
    let (Table { vis, bare, .. }, Row { docs, method, to, .. }) = (table, row);
    let asked = row.guard.iter().flat_map(|guard| &guard.arguments);
    let typed = row.data.iter().chain(asked).filter(|named| named.ty.is_some());
    // In the table, `Self` is the enum.
    let spelled_out = |tokens| replace_self(tokens, &table.name.to_token_stream());
    let parameters = typed.map(|Named { name, ty, .. }| spelled_out(quote!(#name: #ty)));
    let given = row.data.iter().filter(|named| named.ty.is_some()).map(|named| &named.name);
    let guard = row.guard.iter().map(|guard| {
        let function = spelled_out(guard.function.to_token_stream());
        let arguments = guard.arguments.iter().map(|Named { name, ty, .. }| match ty {
            Some(_) => quote!(#name),
            None => lent(data, row, name),
        });
        quote!(__private::guard(__held.status, #bare::#to, #function(#(#arguments),*))?;)
    });
    let next = data.iter().map(|datum @ Datum { name, .. }| match row.given(name) {
        Some(named) => {
            let value = optional(named);
            quote!(#name: #value)
        }
        None if datum.is_held_by(to) => quote!(#name: ::core::clone::Clone::clone(&__held.#name)),
        None => quote!(#name: None),
    });
    quote! {
        #(#docs)*
        #vis fn #method(&mut self #(, #parameters)*) -> __Result<(), __model::TransitionError<#bare>> {
            // Admitting rounds instants. What it would refuse is refused when it is written.
            #(let mut #given = #given; let _ = __model::Input::admit(&mut #given);)*
            let (__held, __row) = (__private::held_in(&self.0), &MACHINE.transitions()[#index]);
            let __to = __private::take(__held.status, __row)?;
            #(#guard)*
            let __next = __Held { status: __to, #(#next),* };
            __private::advance(&mut self.0, __row.name, __next);
            Ok(())
        }
    }
}

/// A datum for a guard: the one that the transition was given, or else the one that is held.
fn lent(data: &[Datum], row: &Row, name: &Ident) -> TokenStream {
    let is_certain = data.iter().any(|it| it.name == *name && it.is_certain_before(row));
    match row.given(name).and_then(Named::given) {
        Some((_, true)) => quote!(#name.as_ref()),
        Some((_, false)) => quote!(&#name),
        None if is_certain => quote!(__private::certain(__held.#name.as_ref())),
        None => quote!(__held.#name.as_ref()),
    }
}
