//! From a [`Declaration`] to its code.

mod access;
mod builder;
mod data;
mod entity;
mod erasure;
mod fields;
mod message;
mod names;
mod reading;
mod rules;
mod shape;
mod std_traits;
mod structure;
mod tagged;
mod view;
mod writing;

use proc_macro2::{Span, TokenStream};
use quote::quote;

pub(crate) use self::access::getter;
pub(crate) use self::fields::fields;
pub(crate) use self::names::names_enum;
use crate::parse::{Body, Declaration, Field, Role};

pub(crate) fn declaration(it: &Declaration) -> TokenStream {
    match (&it.body, it.role) {
        (_, Role::Aggregate | Role::Entity) => entity::entity(it),
        (Body::Names(variants), _) => {
            names_enum(it, variants, &quote!(::core::option::Option::None))
        }
        (Body::Tagged(variants), _) => tagged::tagged_enum(it, variants),
        (Body::Single(_) | Body::Record(_), _) => {
            let (structure, message) = (structure::structure(it), message::message(it));
            quote!(#structure #message)
        }
    }
}

/// Wraps implementations in a scope of their own, where `__model` and `__private` are known.
pub(crate) fn scoped(it: &Declaration, items: &TokenStream) -> TokenStream {
    let model = it.model();
    quote! {
        #[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
        const _: () = {
            use #model as __model;
            use #model::__private::{self, Otherwise as _};
            use ::core::option::Option::{self, None, Some};
            use ::core::result::Result::{self as __Result, Err, Ok};
            #items
        };
    }
}

/// A span that reports errors at `source`, and still sees the generated code's local names when
/// `source` was passed to a `macro_rules!` macro.
fn at(source: &impl syn::spanned::Spanned) -> Span {
    Span::call_site().located_at(source.span())
}

/// Borrows each field of a struct into its binding.
fn unpack(it: &Declaration, from: &TokenStream) -> TokenStream {
    let bindings = it.fields().iter().map(Field::binding);
    if it.is_unit() { quote!() } else { quote!(let (#(#bindings,)*) = #from.0.get();) }
}
