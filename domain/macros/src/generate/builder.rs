//! A builder whose type records which required fields have been set.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::access::{argument, docs, making};
use super::{reading, scoped};
use crate::parse::{Declaration, Field};

struct Builder<'a> {
    of: &'a Declaration,
    name: Ident,
    required: Vec<&'a Field>,
    optional: Vec<&'a Field>,
}

/// The type parameter for a required field: a marker named after the field, or `(T,)` once set.
fn state(field: &Field) -> Ident {
    format_ident!("__{}", field.name.to_upper_camel_case())
}

pub(super) fn builder(it: &Declaration) -> TokenStream {
    let is_optional =
        |field: &&Field| field.ty.nullable().is_some() || reading::default(field).is_some();
    let (optional, required) = it.fields().iter().partition(is_optional);
    let builder =
        Builder { of: it, name: format_ident!("{}Builder", it.name()), required, optional };
    let (definition, methods) = (builder.definition(), scoped(it, &builder.methods()));
    quote!(#definition #methods)
}

impl Builder<'_> {
    fn markers(&self) -> Ident {
        format_ident!("__{}_unset", self.of.name().to_string().to_snake_case())
    }

    fn states(&self) -> Vec<Ident> {
        self.required.iter().map(|field| state(field)).collect()
    }

    fn definition(&self) -> TokenStream {
        let (name, vis, markers, states) =
            (&self.name, &self.of.item.vis, self.markers(), self.states());
        let required: Vec<_> = self.required.iter().map(|field| &field.ident).collect();
        let optional = self
            .optional
            .iter()
            .map(|Field { ident, ty, .. }| quote!(#ident: ::core::option::Option<#ty>));
        let doc = format!(
            "Builds a `{}`. `build` does not compile until every required field is set.",
            self.of.name()
        );
        quote! {
            #[doc(hidden)]
            #[allow(non_camel_case_types, unreachable_pub, missing_docs)]
            mod #markers {
                #(pub struct #required;)*
            }

            #[doc = #doc]
            #[must_use]
            #[allow(dead_code, clippy::all, clippy::pedantic)]
            #vis struct #name<#(#states = #markers::#required),*> {
                #(#required: #states,)*
                #(#optional,)*
            }
        }
    }

    fn methods(&self) -> TokenStream {
        let (name, of, vis) = (&self.name, self.of.name(), &self.of.item.vis);
        let (markers, states) = (self.markers(), self.states());
        let required: Vec<_> = self.required.iter().map(|field| &field.ident).collect();
        let optional = self.optional.iter().map(|field| &field.ident);
        let types = self.required.iter().map(|field| &field.ty);
        let setters = self.required.iter().map(|field| self.required_setter(field));
        let setters = setters.chain(self.optional.iter().map(|field| self.optional_setters(field)));
        let values = self.of.fields().iter().map(|field| self.value(field));
        let (returned, body) = making(self.of, &quote!((#(#values,)*)));
        quote! {
            impl #of {
                /// Starts one, to be given its fields by name.
                #vis fn builder() -> #name {
                    #name { #(#required: #markers::#required,)* #(#optional: None,)* }
                }
            }

            impl<#(#states),*> #name<#(#states),*> {
                #(#setters)*

                /// Fills in the defaults, and applies the rules.
                #vis fn build(self) -> #returned
                where
                    #(#states: __private::Given<#types>,)*
                {
                    #body
                }
            }
        }
    }

    fn value(&self, field: &Field) -> TokenStream {
        let (ident, pointer) = (&field.ident, format!("/{}", field.name));
        match reading::default(field) {
            None if field.ty.nullable().is_some() => quote!(self.#ident.unwrap_or_default()),
            None => quote!(__private::Given::given(self.#ident)),
            Some(default) if self.of.is_fallible() => {
                quote!(self.#ident.map_or_else(|| #default, Ok).map_err(|__found| __found.under(#pointer))?)
            }
            Some(default) => {
                quote!(self.#ident.unwrap_or_else(|| __private::default_of(#pointer, #default)))
            }
        }
    }

    fn required_setter(&self, field: &Field) -> TokenStream {
        let (name, vis, ident, docs) = (&self.name, &self.of.item.vis, &field.ident, docs(field));
        let (ty, (argument, value)) = (&field.ty, argument(&field.ty, ident));
        let states = self.required.iter().map(|other| {
            let state = state(other);
            if other.ident == *ident { quote!((#ty,)) } else { quote!(#state) }
        });
        let others =
            self.of.fields().iter().map(|other| &other.ident).filter(|other| *other != ident);
        quote! {
            #docs
            #vis fn #ident(self, #ident: #argument) -> #name<#(#states),*> {
                #name { #ident: (#value,), #(#others: self.#others,)* }
            }
        }
    }

    fn optional_setters(&self, field: &Field) -> TokenStream {
        let (vis, ident, ty, docs) = (&self.of.item.vis, &field.ident, &field.ty, docs(field));
        let inner = ty.inside("Option");
        let (argument, value) = argument(inner.as_ref().unwrap_or(ty), ident);
        let value = if inner.is_some() { quote!(Some(#value)) } else { value };
        let maybe = format_ident!("maybe_{}", field.name);
        let maybe = inner.map(|_| {
            quote! {
                #docs
                #vis fn #maybe(self, #ident: #ty) -> Self {
                    Self { #ident: Some(#ident), ..self }
                }
            }
        });
        quote! {
            #docs
            #vis fn #ident(self, #ident: #argument) -> Self {
                Self { #ident: Some(#value), ..self }
            }

            #maybe
        }
    }
}
