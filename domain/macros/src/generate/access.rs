//! Constructors, getters and copies.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::parse::{Declaration, Field, Role, Ty};

/// The type of an argument for a `ty`, and how `value` becomes one.
pub(super) fn argument(ty: &Ty, value: &syn::Ident) -> (TokenStream, TokenStream) {
    if ty.is("String") {
        (quote!(impl ::core::convert::Into<#ty>), quote!(#value.into()))
    } else {
        (quote!(#ty), quote!(#value))
    }
}

/// What making one returns, and the expression that makes it from a tuple of fields.
pub(super) fn making(it: &Declaration, fields: &TokenStream) -> (TokenStream, TokenStream) {
    let (name, model) = (it.applied(it.name()), it.model());
    let made = quote!(__private::build::<#name>(#fields));
    if it.is_fallible() {
        (quote!(::core::result::Result<#name, #model::Violations>), made)
    } else {
        (quote!(#name), quote!({ let Ok(__made) = #made; __made }))
    }
}

/// A getter named `method` for `field`, which is at `place`.
pub(crate) fn getter(
    it: &Declaration,
    field: &Field,
    method: &syn::Ident,
    place: &TokenStream,
) -> TokenStream {
    let (ty, model, vis) = (&field.ty, it.model(), &it.item.vis);
    let by_value = field.copy || ty.nullable().as_ref().unwrap_or(ty).is_scalar();
    let borrowed = |ty: &Ty| match ty.inside("Vec") {
        Some(item) => Some(quote!([#item])),
        None => ty.is("String").then(|| quote!(str)),
    };
    // Whether a type is `Copy` is the compiler's to say.
    let lent = |ty: &Ty| {
        if !it.by_value || it.is_open(ty) {
            return (quote!(&#ty), quote!(::core::convert::identity));
        }
        let is_copy = quote!({ __private::Probe::<#ty>::IS_COPY });
        let get = quote!(<__private::ByValue<#is_copy> as __private::Getter<'_, #ty>>::get);
        (quote!(__private::CopyOrRef<'_, #ty, #is_copy>), get)
    };
    let (returned, body) = match (ty.inside("Option"), ty.inside("Patch"), borrowed(ty)) {
        _ if by_value => (quote!(#ty), quote!(#place)),
        (Some(inner), ..) => match borrowed(&inner) {
            Some(inner) => (quote!(Option<&#inner>), quote!(#place.as_deref())),
            None => {
                let (returned, get) = lent(&inner);
                (quote!(Option<#returned>), quote!(#place.as_ref().map(#get)))
            }
        },
        (_, Some(inner), _) => (quote!(#model::Patch<&#inner>), quote!(#place.as_ref())),
        (.., Some(borrowed)) => (quote!(&#borrowed), quote!(&#place)),
        _ => {
            let (returned, get) = lent(ty);
            (returned, quote!(#get(&#place)))
        }
    };
    let docs = docs(field);
    quote! {
        #docs
        #[inline]
        #vis fn #method(&self) -> #returned {
            #body
        }
    }
}

pub(super) fn docs(field: &Field) -> TokenStream {
    let (docs, fallback) = (&field.docs, format!("The {}.", field.name.replace('_', " ")));
    if docs.is_empty() { quote!(#[doc = #fallback]) } else { quote!(#(#docs)*) }
}

/// Whether no getter has this name. A field keeps its name, and a generated method gives way.
pub(super) fn is_free(it: &Declaration, method: &str) -> bool {
    !it.fields().iter().any(|field| field.has_getter && field.name == method)
}

pub(super) fn constructor(it: &Declaration) -> TokenStream {
    let names: Vec<_> = it.fields().iter().map(|field| &field.ident).collect();
    let (types, values): (Vec<_>, Vec<_>) =
        it.fields().iter().map(|field| argument(&field.ty, &field.ident)).unzip();
    let (returned, body) = making(it, &quote!((#(#values,)*)));
    let vis = &it.item.vis;
    let head = if it.options.generates("new") && is_free(it, "new") {
        quote!(#vis fn new)
    } else {
        quote!(fn from_fields)
    };
    let doc = if it.is_fallible() { "Normalises and checks a new one." } else { "A new one." };
    quote! {
        #[doc = #doc]
        #head(#(#names: #types),*) -> #returned {
            #body
        }
    }
}

/// The methods and conversions of a value with one field.
pub(super) fn single(it: &Declaration, field: &Field) -> TokenStream {
    let (generics, this) = it.split();
    let (vis, ty) = (&it.item.vis, &field.ty);
    let get = getter(it, field, &format_ident!("get"), &quote!(self.0.get().0));
    let as_str = ty
        .is("String")
        .then(|| getter(it, field, &format_ident!("as_str"), &quote!(self.0.get().0)));
    let as_ref = (ty.is("String") && !it.options.secret).then_some(quote! {
        impl #generics ::core::convert::AsRef<str> for #this {
            fn as_ref(&self) -> &str {
                &self.0.get().0
            }
        }
    });
    // For a bare parameter, this would overlap the standard library's own.
    let try_from = (!it.parameters().iter().any(|it| ty.is(&it.to_string()))).then_some(quote! {
        impl #generics ::core::convert::TryFrom<#ty> for #this {
            type Error = __model::Violations;

            fn try_from(value: #ty) -> __Result<Self, __model::Violations> {
                __private::build((value,))
            }
        }
    });
    quote! {
        impl #generics #this {
            #get
            #as_str

            /// Gives up the value inside.
            #vis fn into_inner(self) -> #ty {
                self.0.take().0
            }
        }

        #try_from
        #as_ref
    }
}

/// The methods of a struct with named fields.
pub(super) fn record(it: &Declaration) -> TokenStream {
    let (generics, this) = it.split();
    let getters = it.fields().iter().filter(|field| field.has_getter).map(|field| {
        let index = &field.index;
        getter(it, field, &field.ident, &quote!(self.0.get().#index))
    });
    let copies = it.fields().iter().map(|field| copies(it, field));
    let presence = presence(it);
    quote!(impl #generics #this { #(#getters)* #(#copies)* #presence })
}

fn copies(it: &Declaration, field: &Field) -> TokenStream {
    let (index, name, vis, ident) = (&field.index, &field.name, &it.item.vis, &field.ident);
    let copy = |method: syn::Ident, doc: String, argument: TokenStream, value: TokenStream| {
        if !is_free(it, &method.to_string()) {
            return quote!();
        }
        let (returned, body) = making(it, &quote!(__fields));
        let must_use = (!it.is_fallible()).then(|| quote!(#[must_use]));
        quote! {
            #[doc = #doc]
            #must_use
            #vis fn #method(&self, #argument) -> #returned {
                let mut __fields = ::core::clone::Clone::clone(self.0.get());
                __fields.#index = #value;
                #body
            }
        }
    };
    let inner = field.ty.inside("Option");
    let (ty, value) = argument(inner.as_ref().unwrap_or(&field.ty), ident);
    let value = if inner.is_some() { quote!(Some(#value)) } else { value };
    let with = copy(
        format_ident!("with_{name}"),
        format!("A copy with another `{name}`."),
        quote!(#ident: #ty),
        value,
    );
    let without = field.ty.nullable().map(|_| {
        let nothing = quote!(::core::default::Default::default());
        copy(
            format_ident!("without_{name}"),
            format!("A copy with no `{name}`."),
            quote!(),
            nothing,
        )
    });
    quote!(#with #without)
}

fn presence(it: &Declaration) -> TokenStream {
    let (vis, fields) = (&it.item.vis, it.fields());
    let is_taken = ["has", "has_any", "has_all"].iter().any(|method| !is_free(it, method));
    if it.role == Role::Value
        || is_taken
        || !fields.iter().any(|field| field.ty.nullable().is_some())
    {
        return quote!();
    }
    let arms = fields.iter().map(|Field { name, index, ty, .. }| {
        if ty.is("Option") {
            quote!(#name => self.0.get().#index.is_some())
        } else {
            quote!(#name => __private::is_sent(&self.0.get().#index))
        }
    });
    quote! {
        /// Whether the field of this name is there: an `Option` that is `Some`, a `Patch` that was
        /// sent, even as null, or any other field.
        #vis fn has(&self, field: &str) -> bool {
            match field {
                #(#arms,)*
                _ => false,
            }
        }

        /// Whether it [`has`](Self::has) at least one of `fields`.
        #vis fn has_any(&self, fields: &[&str]) -> bool {
            fields.iter().any(|field| self.has(field))
        }

        /// Whether it [`has`](Self::has) every one of `fields`.
        #vis fn has_all(&self, fields: &[&str]) -> bool {
            fields.iter().all(|field| self.has(field))
        }
    }
}
