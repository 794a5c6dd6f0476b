//! What makes a DTO an event, a command, a query or a call.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::scoped;
use crate::parse::{Declaration, Role, Subject};

pub(super) fn message(it: &Declaration) -> TokenStream {
    let (ty, options) = (it.name(), &it.options);
    let name = options.name.as_ref().map_or_else(|| ty.to_string(), syn::LitStr::value);
    let version = options.version.iter().map(|version| quote!(const VERSION: u32 = #version;));
    let reply = options.reply.as_ref().map_or(quote!(()), |reply| quote!(#reply));
    let message = quote! {
        impl ::ladework_bus::Message for #ty {
            const NAME: &'static str = #name;
            type Reply = #reply;
        }

        __private::inventory::submit! {
            __private::Listing::message::<#ty>(#name, ::core::module_path!())
        }
    };
    let upcast = options.upcast.iter().map(|upcast| {
        quote! {
            fn upcast(from: u32, payload: &mut __model::Json) -> __Result<(), ::std::string::String> {
                #upcast(from, payload)
            }
        }
    });
    let implementations = match it.role {
        Role::Event => quote! {
            impl __model::Event for #ty {
                const NAME: &'static str = #name;
                #(#version)*
                #(#upcast)*
            }

            __private::inventory::submit! {
                __private::Listing::event::<#ty>(::core::module_path!())
            }
        },
        Role::Query => quote!(#message impl ::ladework_bus::Query for #ty {}),
        Role::Command | Role::Call => {
            let kind = if it.role == Role::Call { quote!(Call) } else { quote!(Command) };
            let limits = options.limits.iter().map(|(key, value)| limit(key, value));
            let priority = options.priority.iter();
            let subject = options.subject.iter().map(|subject| subject_of(it, subject));
            quote! {
                #message

                impl ::ladework_bus::#kind for #ty {
                    #(#limits)*
                    #(#version)*
                    #(const PRIORITY: u8 = #priority;)*

                    #(fn subject(&self) -> Option<::ladework_bus::Subject> {
                        #subject
                    })*

                    #(#upcast)*
                }
            }
        }
        _ => return quote!(),
    };
    scoped(it, &implementations)
}

fn limit(key: &str, value: &syn::Expr) -> TokenStream {
    let name = format_ident!("{}", key.to_uppercase());
    match key {
        "limits" => quote!(const #name: &'static str = #value;),
        "at_once" => quote!(const #name: u32 = #value;),
        "per_second" => quote!(const #name: Option<u32> = Some(#value);),
        "attempts" => quote!(const #name: Option<usize> = Some(#value);),
        "timeout" => quote!(const #name: ::core::time::Duration = #value;),
        _ => quote!(const #name: Option<::core::time::Duration> = Some(#value);),
    }
}

fn subject_of(it: &Declaration, subject: &Subject) -> TokenStream {
    match subject {
        Subject::Function(function) => quote!(#function(self).into()),
        Subject::Field(name) => {
            let of = quote_spanned!(name.span()=> ::ladework_bus::Subject::of);
            let field = it.fields().iter().filter(|field| field.ident == *name).map(|field| {
                let index = &field.index;
                if field.ty.is("Option") {
                    quote!(self.0.get().#index.as_ref().map(#of))
                } else {
                    quote!(Some(#of(&self.0.get().#index)))
                }
            });
            field.collect()
        }
    }
}
