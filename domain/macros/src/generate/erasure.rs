//! How an aggregate or an entity forgets what is personal.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Ident};

use crate::parse::{Field, Personal};

/// The call that puts the mark on a shape, if there is one.
pub(super) fn on_shape(mark: Option<&Personal>) -> Option<TokenStream> {
    mark.map(stand_in).map(|stand_in| quote!(.personal_as(#stand_in)))
}

fn stand_in(Personal(given): &Personal) -> TokenStream {
    let json = |given: &Expr| quote!(__model::Json::from(#given));
    given.as_ref().map_or(quote!(__model::Json::Null), json)
}

pub(super) fn erase<'a>(name: &Ident, fields: impl Iterator<Item = &'a Field>) -> TokenStream {
    let fields = fields.map(|Field { ident, name, personal, .. }| {
        let mark = personal.as_ref().map(stand_in).map_or(quote!(None), |it| quote!(Some(#it)));
        let pointer = format!("/{name}");
        quote! {
            (&mut &mut &mut __private::Marked(&mut self.#ident, #mark))
                .erase_field(__eraser)
                .map_err(|__broken| __broken.under(#pointer))?;
        }
    });
    quote! {
        impl __private::Erase for #name {
            fn erase(&mut self, __eraser: &mut __private::Eraser<'_>) -> __Result<(), __model::Violations> {
                use __private::{EraseAnything as _, EraseData as _, EraseParts as _};
                #(#fields)*
                Ok(())
            }
        }
    }
}

/// The methods of `Aggregate`.
pub(super) fn of_aggregate<'a>(fields: impl Iterator<Item = &'a Field>) -> TokenStream {
    let marks = fields.filter_map(|Field { name, personal, .. }| {
        personal.as_ref().map(stand_in).map(|stand_in| quote!((#name, #stand_in)))
    });
    quote! {
        fn __erase(&mut self, __eraser: &mut __private::Eraser<'_>) -> __Result<(), __model::Violations> {
            __private::Erase::erase(self, __eraser)
        }

        fn __marks() -> __private::Marks {
            ::std::vec![#(#marks),*]
        }
    }
}
