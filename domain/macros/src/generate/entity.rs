//! Aggregates and entities. Their fields stay as written, since their methods change them.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{access, rules, scoped, std_traits};
use crate::parse::{Declaration, Field, Role};

pub(super) fn entity(it: &Declaration) -> TokenStream {
    let (item, name, vis) = (&it.item, it.name(), &it.item.vis);
    let (parts, parts_ref) = (format_ident!("{name}Parts"), format_ident!("{name}PartsRef"));
    let is_events = |field: &Field| it.role == Role::Aggregate && field.name == "events";
    let fields: Vec<_> = it.fields().iter().filter(|field| !is_events(field)).collect();
    let names: Vec<_> = fields.iter().map(|field| &field.ident).collect();
    let types: Vec<_> = fields.iter().map(|field| &field.ty).collect();
    let docs: Vec<_> = fields.iter().map(|field| access::docs(field)).collect();

    let debug = [name, &parts].map(|name| {
        let bindings = fields.iter().map(|field| field.binding());
        let shown = std_traits::debug_fields(name, fields.iter().copied());
        std_traits::debug(it, name, &quote!(#(let #bindings = &self.#names;)* #shown))
    });
    let getters = fields.iter().filter(|field| field.has_getter).map(|field| {
        let ident = &field.ident;
        access::getter(it, field, ident, &quote!(self.#ident))
    });
    let checks = fields.iter().filter(|field| !field.rules.is_empty()).map(|field| {
        let (ident, rules, pointer) =
            (&field.ident, rules::function_of(field), format!("/{}", field.name));
        quote!(__private::check_field(&mut parts.#ident, #rules, #pointer, &mut __found);)
    });
    let events = (it.role == Role::Aggregate).then(|| quote!(events: __model::Events::default()));
    let (rules, whole, aggregate) = (rules::functions(it), rules::whole(it), aggregate(it));
    let implementations = quote! {
        impl #name {
            #(#getters)*
            #rules
        }

        impl __model::Entity for #name {
            type Parts = #parts;
            type PartsRef<'a> = #parts_ref<'a>;

            #[inline]
            fn parts(&self) -> #parts_ref<'_> {
                #parts_ref { #(#names: &self.#names,)* }
            }

            fn into_parts(self) -> #parts {
                #parts { #(#names: self.#names,)* }
            }

            #[allow(unused_mut)]
            fn from_parts(mut parts: #parts) -> __Result<Self, __model::Violations> {
                let mut __found = __model::Violations::new();
                #(#checks)*
                __found.into_result()?;
                let __made = Self { #(#names: parts.#names,)* #events };
                let __whole = &__made;
                let __checked = { #whole };
                __checked.map(|()| __made)
            }
        }

        #(#debug)*
        #aggregate
    };
    let implementations = scoped(it, &implementations);
    let (owned, borrowed) =
        (format!("The fields of a `{name}`."), format!("The fields of a `{name}`, borrowed."));
    quote! {
        #[derive(Clone, PartialEq)]
        #item

        #[doc = #owned]
        #[derive(Clone, PartialEq)]
        #[allow(clippy::all, clippy::pedantic)]
        #vis struct #parts {
            #(#docs #vis #names: #types,)*
        }

        #[doc = #borrowed]
        #[derive(Clone, Copy)]
        #[allow(dead_code, clippy::all, clippy::pedantic)]
        #vis struct #parts_ref<'a> {
            #(#docs #vis #names: &'a #types,)*
        }

        #implementations
    }
}

fn aggregate(it: &Declaration) -> Option<TokenStream> {
    let (ty, key) = (it.name(), it.options.key.as_ref()?);
    let name =
        it.options.name.as_ref().map_or_else(|| ty.to_string().to_snake_case(), syn::LitStr::value);
    Some(quote! {
        impl __model::Aggregate for #ty {
            const NAME: &'static str = #name;
            type Key = #key;

            fn id(&self) -> &__model::Id<Self> {
                &self.id
            }

            fn take_events(&mut self) -> __model::Events {
                ::core::mem::take(&mut self.events)
            }
        }
    })
}
