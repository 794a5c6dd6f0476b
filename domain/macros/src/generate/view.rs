//! `from = Type`: a DTO whose fields are taken from another type's getters.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::at;
use crate::parse::{Declaration, Field, Ty};

pub(super) fn view(it: &Declaration) -> TokenStream {
    let Some(source) = &it.options.from else { return quote!() };
    let (generics, this) = it.split();
    let values = it.fields().iter().map(value);
    quote! {
        impl #generics ::core::convert::TryFrom<&#source> for #this {
            type Error = __model::Violations;

            fn try_from(__source: &#source) -> __Result<Self, __model::Violations> {
                __private::build::<Self>((#(#values,)*)).map_err(::core::convert::Into::into)
            }
        }

        impl #generics __private::Taken<&#source> for #this {
            fn taken(__source: &#source) -> __Result<Self, __model::Violations> {
                ::core::convert::TryFrom::try_from(__source)
            }
        }

        impl #generics __private::Taken<#source> for #this {
            fn taken(__source: #source) -> __Result<Self, __model::Violations> {
                ::core::convert::TryFrom::try_from(&__source)
            }
        }
    }
}

fn value(field: &Field) -> TokenStream {
    let getters = match &field.from[..] {
        [only] if only == "default" => return quote!(::core::default::Default::default()),
        [] => std::slice::from_ref(&field.ident),
        getters => getters,
    };
    let taken = taken(&field.ty, &quote!(__source #(.#getters())*));
    quote!(#taken?)
}

/// A `Result` of `ty`, from what a getter gave.
fn taken(ty: &Ty, got: &TokenStream) -> TokenStream {
    let inner = |wrapper| ty.inside(wrapper).map(|inner| taken(&inner, &quote!(__got)));
    if let Some(inner) = inner("Option") {
        quote!(Option::map(#got, |__got| #inner).transpose())
    } else if let Some(item) = inner("Vec") {
        quote!(::core::iter::IntoIterator::into_iter(#got).map(|__got| #item).collect::<__Result<#ty, _>>())
    } else {
        quote_spanned!(at(ty)=> <#ty as __private::Taken<_>>::taken(#got))
    }
}
