//! A builder whose type records which required fields have been set.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::access::{argument, docs, is_free, making};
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

/// A builder with no field set.
pub(super) fn empty(it: &Declaration) -> TokenStream {
    let builder = it.applied(&format_ident!("{}Builder", it.name()));
    quote!(<#builder as ::core::default::Default>::default())
}

/// `build` is the builder's own method.
fn setter(field: &Field) -> Ident {
    if field.name == "build" { format_ident!("with_build") } else { field.ident.clone() }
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
        let (bounded, parameters) = (self.of.bounded(), self.of.parameters());
        let conditions = &self.of.item.generics.where_clause;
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
            #vis struct #name<#(#bounded,)* #(#states = #markers::#required),*> #conditions {
                __of: ::core::marker::PhantomData<fn() -> (#(#parameters,)*)>,
                #(#required: #states,)*
                #(#optional,)*
            }
        }
    }

    fn methods(&self) -> TokenStream {
        let (name, vis, unset) = (&self.name, &self.of.item.vis, self.of.applied(&self.name));
        let (bounded, parameters) = (self.of.bounded(), self.of.parameters());
        let ((generics, of), conditions) = (self.of.split(), &self.of.item.generics.where_clause);
        let (markers, states) = (self.markers(), self.states());
        let required: Vec<_> = self.required.iter().map(|field| &field.ident).collect();
        let optional = self.optional.iter().map(|field| &field.ident);
        let types = self.required.iter().map(|field| &field.ty);
        let setters = self.required.iter().map(|field| self.required_setter(field));
        let setters = setters.chain(self.optional.iter().map(|field| self.optional_setters(field)));
        let values = self.of.fields().iter().map(|field| self.value(field));
        let (returned, body) = making(self.of, &quote!((#(#values,)*)));
        let start = is_free(self.of, "builder").then_some(quote! {
            impl #generics #of {
                /// Starts one, to be given its fields by name.
                #vis fn builder() -> #unset {
                    ::core::default::Default::default()
                }
            }
        });
        quote! {
            #start

            impl #generics ::core::default::Default for #unset #conditions {
                fn default() -> Self {
                    let __of = ::core::marker::PhantomData;
                    #name { __of, #(#required: #markers::#required,)* #(#optional: None,)* }
                }
            }

            impl<#(#bounded,)* #(#states),*> #name<#(#parameters,)* #(#states),*> #conditions {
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
        let (setter, parameters) = (setter(field), self.of.parameters());
        quote! {
            #docs
            #vis fn #setter(self, #ident: #argument) -> #name<#(#parameters,)* #(#states),*> {
                #name { __of: self.__of, #ident: (#value,), #(#others: self.#others,)* }
            }
        }
    }

    fn optional_setters(&self, field: &Field) -> TokenStream {
        let (vis, ident, ty, docs) = (&self.of.item.vis, &field.ident, &field.ty, docs(field));
        let inner = ty.inside("Option");
        let (argument, value) = argument(inner.as_ref().unwrap_or(ty), ident);
        let value = if inner.is_some() { quote!(Some(#value)) } else { value };
        let maybe = format_ident!("maybe_{}", field.name);
        let (setter, fields) = (setter(field), self.of.fields());
        let maybe = inner.filter(|_| fields.iter().all(|other| maybe != other.name)).map(|_| {
            quote! {
                #docs
                #vis fn #maybe(self, #ident: #ty) -> Self {
                    Self { #ident: Some(#ident), ..self }
                }
            }
        });
        quote! {
            #docs
            #vis fn #setter(self, #ident: #argument) -> Self {
                Self { #ident: Some(#value), ..self }
            }

            #maybe
        }
    }
}
