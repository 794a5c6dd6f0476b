//! Aggregates and entities. Their fields stay as written, since their methods change them.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{access, erasure, fields, rules, scoped, std_traits};
use crate::parse::{Declaration, Field, Role};

/// The fields, less the events.
fn own(it: &Declaration) -> impl Iterator<Item = &Field> {
    it.fields().iter().filter(|field| it.role != Role::Aggregate || field.name != "events")
}

/// Each part, and where it is in `whole`. A flattened state gives way to its status and its data.
fn parts<'a>(it: &'a Declaration, whole: &TokenStream) -> Vec<(&'a Field, TokenStream)> {
    let of_field = |field: &'a Field| {
        let ident = &field.ident;
        let held = |part: &'a Field| {
            let name = &part.ident;
            (part, quote!(__private::held(&#whole.#ident).#name))
        };
        match &field.flattened[..] {
            [] => vec![(field, quote!(#whole.#ident))],
            parts => parts.iter().map(held).collect(),
        }
    };
    own(it).flat_map(of_field).collect()
}

pub(super) fn entity(it: &Declaration) -> TokenStream {
    let (item, name, vis) = (&it.item, it.name(), &it.item.vis);
    let (owned, borrowed) = (format_ident!("{name}Parts"), format_ident!("{name}PartsRef"));
    let (all, places): (Vec<_>, Vec<_>) = parts(it, &quote!(self)).into_iter().unzip();
    let names: Vec<_> = all.iter().map(|field| &field.ident).collect();
    let types: Vec<_> = all.iter().map(|field| &field.ty).collect();
    let docs: Vec<_> = all.iter().map(|field| access::docs(field)).collect();

    let debug = [(name, own(it).collect()), (&owned, all.clone())].map(|(name, fields)| {
        let shown = fields.iter().map(|Field { name, ident, secret, .. }| match secret {
            true => quote!(#name, &__private::Redacted),
            false => quote!(#name, &self.#ident),
        });
        let text = name.to_string();
        std_traits::debug(it, name, &quote!(__f.debug_struct(#text) #(.field(#shown))* .finish()))
    });
    let states = own(it).filter(|field| !field.flattened.is_empty());
    let states = states.map(|field @ Field { ident, .. }| (field, quote!(self.#ident)));
    let getters = parts(it, &quote!(self)).into_iter().chain(states);
    let getters = getters.filter(|(field, _)| field.has_getter);
    let getters = getters.map(|(field, place)| access::getter(it, field, &field.ident, &place));
    let taken = all.iter().zip(&places).map(|(field, place)| {
        let is_own = own(it).any(|own| std::ptr::eq(own, *field));
        if is_own { quote!(#place) } else { quote!(::core::clone::Clone::clone(&#place)) }
    });
    let assemble = quote!(<Self as __model::Entity>::from_parts(__parts));
    let fields = fields(name, &owned, &parts(it, &quote!(__whole)), &assemble);
    let (rules, from_parts, aggregate) = (rules::functions(it), from_parts(it), aggregate(it));
    let (enforcement, erase) = (enforcement(it), erasure::erase(name, own(it)));
    let implementations = quote! {
        impl #name {
            #(#getters)*
            #rules
        }

        impl __model::Entity for #name {
            type Parts = #owned;
            type PartsRef<'a> = #borrowed<'a>;

            #[inline]
            fn parts(&self) -> #borrowed<'_> {
                #borrowed { #(#names: &#places,)* }
            }

            fn into_parts(self) -> #owned {
                #owned { #(#names: #taken,)* }
            }

            #[allow(unused_mut)]
            fn from_parts(mut parts: #owned) -> __Result<Self, __model::Violations> {
                __private::as_stored(move || { #from_parts })
            }
        }

        #enforcement
        #erase
        #(#debug)*
        #fields
        #aggregate
    };
    let implementations = scoped(it, &implementations);
    let (of_owned, of_borrowed) =
        (format!("The fields of a `{name}`."), format!("The fields of a `{name}`, borrowed."));
    quote! {
        #[derive(Clone, PartialEq)]
        #item

        #[doc = #of_owned]
        #[derive(Clone, PartialEq)]
        #[allow(clippy::all, clippy::pedantic)]
        #vis struct #owned {
            #(#docs #vis #names: #types,)*
        }

        #[doc = #of_borrowed]
        #[derive(Clone, Copy)]
        #[allow(dead_code, clippy::all, clippy::pedantic)]
        #vis struct #borrowed<'a> {
            #(#docs #vis #names: &'a #types,)*
        }

        #implementations
    }
}

/// Checks `parts`, and puts them together.
fn from_parts(it: &Declaration) -> TokenStream {
    let checks = own(it).filter(|field| !field.rules.is_empty()).map(|field| {
        let (ident, rules, pointer) =
            (&field.ident, rules::function_of(field), format!("/{}", field.name));
        quote!(__private::check_field(&mut parts.#ident, #rules, #pointer, &mut __found);)
    });
    let values = own(it).map(|Field { ident, ty, flattened, .. }| {
        if flattened.is_empty() {
            return quote!(#ident: parts.#ident);
        }
        let (states, names) = (ty.inside("State"), flattened.iter().map(|part| &part.ident));
        quote!(#ident: {
            type __Held = <#states as __model::States>::Held;
            __private::from_held(__Held { #(#names: parts.#names,)* })?
        })
    });
    let events = (it.role == Role::Aggregate).then(|| quote!(events: __model::Events::default()));
    let whole = rules::whole(it);
    quote! {
        let mut __found = __model::Violations::new();
        #(#checks)*
        __found.into_result()?;
        let __made = Self { #(#values,)* #events };
        let __whole = &__made;
        let __checked = { #whole };
        __checked.map(|()| __made)
    }
}

/// What `from_parts` checks, in place and with the entities inside.
fn enforcement(it: &Declaration) -> TokenStream {
    let (name, whole) = (it.name(), rules::whole(it));
    let checks = own(it).map(|field| {
        let (ident, pointer) = (&field.ident, format!("/{}", field.name));
        let own_rules = (!field.rules.is_empty()).then(|| {
            let rules = rules::function_of(field);
            quote!(.and_then(|()| #rules(&mut self.#ident)))
        });
        quote! {
            let __checked = (&mut &mut &mut __private::Field(&mut self.#ident)).enforce() #own_rules;
            if let Err(__broken) = __checked {
                __found.extend(__broken.under(#pointer));
            }
        }
    });
    quote! {
        impl __private::Part for #name {
            #[allow(unused_mut)]
            fn enforce_rules(&mut self) -> __Result<(), __model::Violations> {
                use __private::{OfAnything as _, OfData as _, OfParts as _};
                __private::as_stored(move || {
                    let mut __found = __model::Violations::new();
                    #(#checks)*
                    __found.into_result()?;
                    let __whole = &*self;
                    #whole
                })
            }
        }
    }
}

fn aggregate(it: &Declaration) -> Option<TokenStream> {
    let (ty, key) = (it.name(), it.options.key.as_ref()?);
    let name =
        it.options.name.as_ref().map_or_else(|| ty.to_string().to_snake_case(), syn::LitStr::value);
    let erasure = erasure::of_aggregate(own(it));
    let idents: Vec<_> = own(it).map(|field| &field.ident).collect();
    let types: Vec<_> = own(it).map(|field| &field.ty).collect();
    let names = own(it).map(|field| &field.name);
    let flattened = own(it).filter(|field| !field.flattened.is_empty());
    let flattened = flattened.filter_map(|field| field.ty.inside("State"));
    Some(quote! {
        __model::__list_aggregate!(#ty, |__any| {
            let mut __walks = ::std::vec::Vec::new();
            if let Some(__it) = __any.downcast_ref::<#ty>() {
                #(__walks.extend(__private::Probe::<#types>::walk(&__it.#idents));)*
            }
            __walks
        });

        impl __model::Aggregate for #ty {
            const NAME: &'static str = #name;
            type Key = #key;

            fn id(&self) -> &__model::Id<Self> {
                &self.id
            }

            fn take_events(&mut self) -> __model::Events {
                ::core::mem::take(&mut self.events)
            }

            fn enforce_rules(&mut self) -> __Result<(), __model::Violations> {
                __private::Part::enforce_rules(self)
            }

            fn __steps(__before: &Self, __after: &Self) -> __Result<usize, __private::UnmadeMove> {
                Ok(0_usize #(.max(__private::Probe::<#types>::steps(#names, &__before.#idents, &__after.#idents)?))*)
            }

            fn __rewind(__after: &mut Self, __before: &Self, __steps: usize) {
                #(__private::Probe::<#types>::rewind(&mut __after.#idents, &__before.#idents, __steps);)*
            }

            #erasure

            #(fn __flattened() -> Option<&'static __model::Machine> {
                Some(<<#flattened as __model::States>::Status as __model::Status>::machine())
            })*
        }
    })
}
