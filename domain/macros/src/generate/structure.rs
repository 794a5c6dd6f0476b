//! An immutable struct. Its fields move into a type that only `ladework-model` can make.

use proc_macro2::TokenStream;
use quote::quote;

use super::{
    access, builder, data, reading, rules, scoped, shape, std_traits, unpack, view, writing,
};
use crate::parse::{Body, Declaration, Field};

pub(super) fn structure(it: &Declaration) -> TokenStream {
    let (generics, this) = it.split();
    let (name, vis, attributes, model) = (it.name(), &it.item.vis, &it.item.attrs, it.model());
    let (ty, parameters) = (it.applied(name), &it.item.generics);
    let conditions = &parameters.where_clause;
    let inside = (!it.is_unit()).then(|| quote!((#model::__private::CallNewToMake<#ty>)));
    let copy = (it.options.copy || it.is_unit()).then(|| quote!(, ::core::marker::Copy));
    let fields = unpack(it, &quote!(self));
    let hashing = std_traits::hash_fields(it.fields());
    let (constructor, rules) = (access::constructor(it), rules::functions(it));
    let implementations = [
        quote!(impl #generics #this { #constructor #rules }),
        declared(it),
        match &it.body {
            Body::Single(field) => single(it, field),
            _ => record(it),
        },
        data::guarantees(it, it.fields().iter()),
        std_traits::comparisons(it),
        std_traits::hash(it, &quote!(#fields #hashing)),
        std_traits::text(it),
        std_traits::default(it),
        view::view(it),
    ];
    let implementations = scoped(it, &implementations.into_iter().collect());
    let builder =
        (matches!(it.body, Body::Record(_)) && !it.is_unit()).then(|| builder::builder(it));
    quote! {
        #(#attributes)*
        #[derive(::core::clone::Clone #copy)]
        #vis struct #name #parameters #inside #conditions;

        #implementations
        #builder
    }
}

fn declared(it: &Declaration) -> TokenStream {
    let (generics, this) = it.split();
    let types = it.fields().iter().map(|field| &field.ty);
    let indices = it.fields().iter().map(|field| &field.index);
    let wrapped = if it.is_unit() { quote!(Self) } else { quote!(Self(__fields)) };
    let (error, check_fields, check_whole) = if it.is_fallible() {
        let check_fields = if let Body::Single(field) = &it.body {
            let rules = rules::function_of(field);
            quote! {
                if !__was_read { __model::Input::admit(&mut __fields.0)?; }
                #rules(&mut __fields.0)
            }
        } else {
            let rules = it.fields().iter().map(rules::function_of);
            let pointers = it.fields().iter().map(|field| format!("/{}", field.name));
            quote! {
                let mut __found = __model::Violations::new();
                #(__private::check_field(&mut __fields.#indices, #rules, #pointers, &mut __found);)*
                __found.into_result()
            }
        };
        (quote!(__model::Violations), check_fields, rules::whole(it))
    } else {
        // Admitting still rounds instants. What it would refuse is refused when it is written.
        let admit = quote!(#(let _ = __model::Input::admit(&mut __fields.#indices);)* Ok(()));
        (quote!(::core::convert::Infallible), admit, quote!(Ok(())))
    };
    quote! {
        impl #generics __private::Declared for #this {
            type Fields = (#(#types,)*);
            type Error = #error;

            #[inline]
            #[allow(unused_mut)]
            fn check_fields(__fields: &mut Self::Fields, __was_read: bool) -> __Result<(), #error> {
                #check_fields
            }

            #[inline]
            #[allow(unused_mut)]
            fn check_whole(&self) -> __Result<(), #error> {
                let __whole = self;
                #check_whole
            }

            #[inline]
            fn wrap(__fields: __private::CallNewToMake<Self>) -> Self {
                #wrapped
            }
        }
    }
}

fn single(it: &Declaration, field: &Field) -> TokenStream {
    let (fields, value, text) = (unpack(it, &quote!(self)), field.binding(), it.name().to_string());
    let (read, shape) = (reading::read(field, false), shape::of_field(field));
    let write =
        writing::spelled(field, |value| quote!(__model::Output::write(#value, __to, __writing)));
    let ty = &field.ty;
    let absent = ty.nullable().map_or_else(TokenStream::new, |_| {
        quote! {
            fn absent() -> Option<Self> {
                __private::build((<#ty as __model::Input>::absent()?,)).ok()
            }
        }
    });
    [
        access::single(it, field),
        data::input(it, &quote!(Ok(__private::read_single(#read?, __reading))), &absent),
        data::output(it, &quote!(#fields #write)),
        data::describe(it, &quote!(__private::wrapped(#shape))),
        std_traits::debug(
            it,
            it.name(),
            &quote!(#fields __f.debug_tuple(#text).field(#value).finish()),
        ),
    ]
    .into_iter()
    .collect()
}

fn record(it: &Declaration) -> TokenStream {
    let (name, fields) = (it.name(), unpack(it, &quote!(self)));
    let write = writing::record(it, name, it.fields(), None);
    let (shapes, allow_unknown) =
        (shape::of_fields(it, name, it.fields()), it.options.input.allow_unknown);
    let kind =
        quote!(__model::shape::Kind::Record { fields: #shapes, allow_unknown: #allow_unknown });
    let debug = std_traits::debug_fields(name, it.fields());
    [
        access::record(it),
        reading::record(it, name, it.fields()),
        data::input(it, &quote!(__private::read_record(__from, __reading)), &quote!()),
        data::output(it, &quote!(#fields #write)),
        data::describe(it, &quote!(__model::Shape::new(#kind))),
        std_traits::debug(it, name, &quote!(#fields #debug)),
    ]
    .into_iter()
    .collect()
}
