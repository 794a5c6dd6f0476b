//! Describing fields and variants.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::reading::{default, lifted};
use super::{erasure, rules};
use crate::parse::{Declaration, Field, FieldDefault, Variant, doc_text};

/// The shape of what `field` holds, with its rules and casts.
pub(super) fn of_field(field: &Field) -> TokenStream {
    let ty = &field.ty;
    let shape = quote_spanned!(ty.span()=> <#ty as __model::Describe>::shape());
    let rules = field.rules.iter().map(rules::describe);
    let input = field.input.cast.iter().map(|cast| lifted(field, cast));
    let output = field.output.cast.iter().map(|cast| lifted(field, cast));
    let secret = field.secret.then(|| quote!(.secret()));
    let personal = erasure::on_shape(field.personal.as_ref());
    quote! {
        #shape #(#rules)* #secret #personal
            #(.when(__model::shape::Form::Input, __private::input_shape::<#ty, _>(&#input)))*
            #(.when(__model::shape::Form::Output, __private::output_shape::<#ty, _>(&#output)))*
    }
}

/// The `Vec<Field>` of a struct or a variant.
pub(super) fn of_fields(it: &Declaration, record: &syn::Ident, fields: &[Field]) -> TokenStream {
    let read = fields.iter().map(|field| {
        let (index, shape, hidden) = (&field.index, of_field(field), field.output.hide);
        let (doc, secret) = (doc_text(&field.docs), field.secret || it.options.secret);
        let default = match default(field) {
            Some(default) => quote!(Some(__private::stated_default(#default, #secret))),
            None if matches!(field.input.default, Some(FieldDefault::Blank)) => {
                quote!(Some(__model::shape::FieldDefault::Blank))
            }
            None if field.input.default.is_some() => {
                quote!(Some(__model::shape::FieldDefault::Now))
            }
            None => quote!(None),
        };
        quote! {{
            let mut __field = __names.describe(#index, #shape);
            (__field.doc, __field.default, __field.hidden) = (#doc, #default, #hidden);
            __field
        }}
    });
    let computed =
        it.options.output.computed.iter().zip(fields.len()..).map(|(computed, index)| {
            let ty = &computed.ty;
            quote! {{
                let mut __field = __names.describe(#index, <#ty as __model::Describe>::shape());
                __field.computed = true;
                __field
            }}
        });
    let record = it.applied(record);
    quote! {{
        let __names = <#record as __private::Record>::names();
        ::std::vec![#(#read,)* #(#computed,)*]
    }}
}

pub(super) fn of_variant(variant: &Variant, fields: &TokenStream) -> TokenStream {
    let Variant { name, aliases, doc, .. } = variant;
    quote! {{
        let mut __variant = __model::shape::Variant::new(#name);
        __variant.aliases = &[#(#aliases),*];
        (__variant.doc, __variant.fields) = (#doc, #fields);
        __variant
    }}
}

/// Each variant's stored name, then its Rust name, then its aliases.
pub(super) fn spellings(variants: &[Variant]) -> TokenStream {
    let spellings = variants.iter().map(|Variant { ident, name, aliases, .. }| {
        let ident = ident.to_string();
        quote!(&[#name, #ident #(, #aliases)*])
    });
    quote!(&[#(#spellings),*])
}
