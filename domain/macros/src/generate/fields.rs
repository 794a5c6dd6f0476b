//! `Fields`, by which a store maps what a table does not list.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use crate::parse::Field;

/// `places` are the fields in `__whole`. `assemble` makes a `name` of the `parts` in `__parts`.
pub(crate) fn fields(
    name: &Ident,
    parts: &Ident,
    places: &[(&Field, TokenStream)],
    assemble: &TokenStream,
) -> TokenStream {
    let visits = places.iter().map(|(Field { name, ty, .. }, place)| {
        quote!(__private::Probe::<#ty>::visit::<Self>(__visitor, #name, |__whole| &#place);)
    });
    let (idents, indices) = (places.iter().map(|(field, _)| &field.ident), 0..places.len());
    quote! {
        impl __private::Fields for #name {
            type Parts = #parts;

            fn visit(__visitor: &mut impl __private::Visitor<Self>) {
                #(#visits)*
            }

            fn gather<__S: __private::Source>(__source: &mut __S) -> __Result<#parts, __S::Error> {
                Ok(#parts { #(#idents: __private::Source::take(__source, #indices)?,)* })
            }

            fn assemble(__parts: #parts) -> __Result<Self, __model::Violations> {
                #assemble
            }
        }
    }
}
