//! The frames of `Input`, `Output` and `Describe`, which every sort of declaration fills in.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::erasure;
use super::rules::name_of;
use crate::parse::{Declaration, Field, doc_text};

/// `body` reads `__from` with `__reading`.
pub(super) fn input(it: &Declaration, body: &TokenStream, more: &TokenStream) -> TokenStream {
    let (generics, this) = it.split();
    let secretly = quote!(__reading.secret(__from, |__from, __reading| { #body }));
    let body = if it.options.secret { &secretly } else { body };
    let input = quote! {
        impl #generics __model::Input for #this {
            fn read<'de, __D: __model::Deserializer<'de>>(
                __from: __D,
                __reading: &mut __model::Reading<'_>,
            ) -> __Result<Option<Self>, __D::Error> {
                #body
            }

            #more
        }
    };
    if it.options.generates("Input") { input } else { quote!() }
}

/// `body` writes `self` to `__to` with `__writing`.
pub(super) fn output(it: &Declaration, body: &TokenStream) -> TokenStream {
    let (generics, this) = it.split();
    let secretly = quote!(__writing.secret(__to, |__to| { #body }));
    let body = if it.options.secret { &secretly } else { body };
    let output = quote! {
        impl #generics __model::Output for #this {
            fn write<__S: __model::Serializer>(
                &self,
                __to: __S,
                __writing: &__model::Writing<'_>,
            ) -> __Result<__S::Ok, __S::Error> {
                #body
            }
        }
    };
    if it.options.generates("Output") { output } else { quote!() }
}

/// `shape` is the structure, to which this adds what the type's options say.
pub(super) fn describe(it: &Declaration, shape: &TokenStream) -> TokenStream {
    let (generics, this) = it.split();
    let (name, options) = (it.name(), &it.options);
    let (text, doc) = (name.to_string(), doc_text(&it.item.attrs));
    let (checks, examples) = (options.checks.iter().map(name_of), &options.examples);
    let secret = options.secret.then(|| quote!(.secret()));
    let personal = erasure::on_shape(options.personal.as_ref());
    let generator = options.generator.iter();
    let describe = quote! {
        impl #generics __model::Describe for #this {
            fn shape() -> __model::Shape {
                __private::describe_once::<Self>(|| {
                    #shape.named(#text, #doc)
                        #(.rule(__model::shape::Rule::Custom(#checks)))*
                        #(.example(#examples))*
                        #(.generator(|__dice| #generator(__dice).into()))*
                        #secret
                        #personal
                        .checked_by::<Self>()
                })
            }
        }
    };
    if options.generates("Describe") { describe } else { quote!() }
}

/// `Immutable`, once each field is shown to be, and serde's traits.
pub(super) fn guarantees<'a>(
    it: &Declaration,
    fields: impl Iterator<Item = &'a Field>,
) -> TokenStream {
    let (generics, this) = it.split();
    let (parameters, conditions) = (it.bounded(), &it.item.generics.where_clause);
    let proofs = fields
        .map(|Field { ty, .. }| quote_spanned!(ty.span()=> __private::assert_immutable::<#ty>();));
    quote! {
        fn __prove_immutable #generics () #conditions { #(#proofs)* }
        impl #generics __model::Immutable for #this {}

        impl #generics __private::serde::Serialize for #this {
            fn serialize<__S: __model::Serializer>(&self, __to: __S) -> __Result<__S::Ok, __S::Error> {
                __model::Output::write(self, __to, &__model::Writing::api())
            }
        }

        impl<'de, #(#parameters),*> __private::serde::Deserialize<'de> for #this {
            fn deserialize<__D: __model::Deserializer<'de>>(__from: __D) -> __Result<Self, __D::Error> {
                __model::Reading::api().deserialize(__from)
            }
        }
    }
}
