//! An enum whose variants have fields: an object in which one field names the variant.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{data, reading, scoped, shape, std_traits, writing};
use crate::parse::{Declaration, Field, Variant};

/// The type that stands for a variant where a `Record` is needed.
fn record_of(variant: &Variant) -> syn::Ident {
    format_ident!("__{}Fields", variant.ident)
}

/// Binds the variant's fields as a pattern, and builds the variant from them as an expression.
fn pattern(variant: &Variant) -> TokenStream {
    let (ident, names) = (&variant.ident, variant.fields.iter().map(|field| &field.ident));
    let bindings = variant.fields.iter().map(Field::binding);
    quote!(Self::#ident { #(#names: #bindings),* })
}

fn for_each(variants: &[Variant], arm: impl Fn(&Variant) -> TokenStream) -> TokenStream {
    let (patterns, arms) = (variants.iter().map(pattern), variants.iter().map(arm));
    quote!(match self { #(#patterns => { #arms })* })
}

pub(super) fn tagged_enum(it: &Declaration, variants: &[Variant]) -> TokenStream {
    let (generics, this) = it.split();
    let (item, name, vis, tag) = (&it.item, it.name(), &it.item.vis, &it.options.tag);
    let names = for_each(variants, |Variant { name, .. }| quote!(#name));
    let write = for_each(variants, |variant| {
        let name = &variant.name;
        writing::record(it, &record_of(variant), &variant.fields, Some(&quote!(#tag, #name)))
    });
    let shapes = variants.iter().map(|variant| {
        shape::of_variant(variant, &shape::of_fields(it, &record_of(variant), &variant.fields))
    });
    let allow_unknown = it.options.input.allow_unknown;
    let kind = quote! {
        __model::shape::Kind::Tagged { tag: #tag, variants: ::std::vec![#(#shapes),*], allow_unknown: #allow_unknown }
    };
    let hashing = for_each(variants, |variant| std_traits::hash_fields(&variant.fields));
    let debug =
        for_each(variants, |variant| std_traits::debug_fields(&variant.ident, &variant.fields));
    let implementations = [
        quote! {
            impl #generics #this {
                /// The variant's name in JSON and in a column.
                #vis const fn name(&self) -> &'static str {
                    #names
                }
            }
        },
        input(it, variants),
        data::output(it, &write),
        data::describe(it, &quote!(__model::Shape::new(#kind))),
        data::guarantees(it, variants.iter().flat_map(|variant| &variant.fields)),
        std_traits::hash(it, &quote!(::core::hash::Hash::hash(self.name(), __state); #hashing)),
        std_traits::debug(it, name, &debug),
        std_traits::text(it),
        std_traits::default(it),
    ];
    let implementations = scoped(it, &implementations.into_iter().collect());
    let copy = it.options.copy.then(|| quote!(, Copy));
    let order = it.options.ordered.then(|| quote!(, PartialOrd, Ord));
    quote! {
        #[derive(Clone, PartialEq #copy #order)]
        #item
        #implementations
    }
}

fn input(it: &Declaration, variants: &[Variant]) -> TokenStream {
    let (generics, this) = it.split();
    let (tag, spellings) = (&it.options.tag, shape::spellings(variants));
    let records = variants.iter().map(|variant| {
        let record = record_of(variant);
        let implementation = reading::record(it, &record, &variant.fields);
        let parameters = it.parameters();
        quote!(struct #record<#(#parameters),*>(#(#parameters),*); #implementation)
    });
    let arms = variants.iter().enumerate().map(|(index, variant)| {
        let (record, made) = (it.applied(&record_of(variant)), pattern(variant));
        let bindings = variant.fields.iter().map(Field::binding);
        quote!(#index => __rest.read::<#record>(__reading)?.map(|(#(#bindings,)*)| #made))
    });
    let admit = for_each(variants, |variant| {
        let bindings = variant.fields.iter().map(Field::binding);
        let pointers = variant.fields.iter().map(|field| format!("/{}", field.name));
        quote!(#(__private::check_field(#bindings, __private::no_rules, #pointers, &mut __found);)*)
    });
    let admit = quote! {
        #[allow(unused_mut)]
        fn admit(&mut self) -> __Result<(), __model::Violations> {
            let mut __found = __model::Violations::new();
            #admit
            __found.into_result()
        }
    };
    let input = data::input(it, &quote!(__private::read_tagged(__from, __reading)), &admit);
    quote! {
        #(#records)*

        impl #generics __private::Tagged for #this {
            const TAG: &'static str = #tag;
            const VARIANTS: &'static [&'static [&'static str]] = #spellings;

            fn read_rest<'de, __A: __private::serde::de::MapAccess<'de>>(
                __index: usize,
                __rest: __private::Rest<__A>,
                __reading: &mut __model::Reading<'_>,
            ) -> __Result<Option<Self>, __A::Error> {
                Ok(match __index {
                    #(#arms,)*
                    _ => None,
                })
            }
        }

        #input
    }
}
