//! The procedural macros of `ladework-model` and `ladework-bus`. Use them through those crates,
//! where they are documented.
//!
//! Each macro parses its item into a declaration, checks it, and emits calls to `ladework-model`,
//! which holds all the logic.

// A `match` shows the alternatives of generated code side by side.
#![allow(clippy::single_match_else)]

mod generate;
mod parse;
mod status;

use proc_macro::TokenStream;

use crate::parse::{Declaration, Role};

/// Declares a value object.
#[proc_macro_attribute]
pub fn value(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Value, options, item)
}

/// Declares an immutable record for input or output.
#[proc_macro_attribute]
pub fn dto(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Dto, options, item)
}

/// Declares an event.
#[proc_macro_attribute]
pub fn event(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Event, options, item)
}

/// Declares a command.
#[proc_macro_attribute]
pub fn command(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Command, options, item)
}

/// Declares a query.
#[proc_macro_attribute]
pub fn query(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Query, options, item)
}

/// Declares a call to another service.
#[proc_macro_attribute]
pub fn call(options: TokenStream, item: TokenStream) -> TokenStream {
    declare(Role::Call, true, options, item)
}

/// Declares an aggregate.
#[proc_macro_attribute]
pub fn aggregate(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Aggregate, options, item)
}

/// Declares a changing part of an aggregate.
#[proc_macro_attribute]
pub fn entity(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(Role::Entity, options, item)
}

/// Declares a status from its table of transitions.
#[proc_macro]
pub fn status(table: TokenStream) -> TokenStream {
    status::expand(table.into()).into()
}

/// Defines the preludes' macros, whose getters return every `Copy` field by value.
macro_rules! by_value {
    ($($name:ident: $role:ident, $doc:literal;)*) => {$(
        #[doc = $doc]
        #[proc_macro_attribute]
        pub fn $name(options: TokenStream, item: TokenStream) -> TokenStream {
            declare(Role::$role, true, options, item)
        }
    )*};
}

by_value! {
    value_by_value: Value, "Declares a value object. See `ladework_model::value`.";
    dto_by_value: Dto, "Declares an immutable record. See `ladework_model::dto`.";
    event_by_value: Event, "Declares an event. See `ladework_model::event`.";
    command_by_value: Command, "Declares a command. See `ladework_bus::command`.";
    query_by_value: Query, "Declares a query. See `ladework_bus::query`.";
    aggregate_by_value: Aggregate, "Declares an aggregate. See `ladework_model::aggregate`.";
    entity_by_value: Entity, "Declares a part of an aggregate. See `ladework_model::entity`.";
}

fn expand(role: Role, options: TokenStream, item: TokenStream) -> TokenStream {
    declare(role, false, options, item)
}

fn declare(role: Role, by_value: bool, options: TokenStream, item: TokenStream) -> TokenStream {
    let mut item = syn::parse_macro_input!(item as syn::DeriveInput);
    match Declaration::parse(role, by_value, options.into(), item.clone()) {
        Ok(declaration) => generate::declaration(&declaration).into(),
        // The item is still emitted, so that one mistake does not hide the type from the editor.
        Err(error) => {
            parse::strip_helpers(&mut item);
            let error = error.into_compile_error();
            quote::quote!(#error #[allow(dead_code)] #item).into()
        }
    }
}
