//! What a field's type looks like, as far as its spelling tells.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, Ident, PathArguments, Result, Type};

/// Types that are `Copy` and print as one piece of text.
const SCALARS: &[&str] = &[
    "bool",
    "char",
    "i8",
    "i16",
    "i32",
    "i64",
    "i128",
    "isize",
    "u8",
    "u16",
    "u32",
    "u64",
    "u128",
    "usize",
    "f32",
    "f64",
    "Decimal",
    "NaiveDate",
    "NaiveTime",
    "DateTime",
    "Uuid",
];

const CELLS: &[&str] = &["Cell", "RefCell", "OnceCell", "Mutex", "RwLock", "OnceLock"];

#[derive(Clone)]
pub(crate) struct Ty(Type);

impl Ty {
    /// `Self` is spelled out, since the type is repeated outside the struct.
    pub(crate) fn new(ty: &Type, owner: &TokenStream) -> Result<Self> {
        syn::parse2(replace_self(ty.to_token_stream(), owner)).map(Self)
    }

    fn last(&self) -> Option<&syn::PathSegment> {
        let mut ty = &self.0;
        while let Type::Group(group) = ty {
            ty = &group.elem;
        }
        let Type::Path(path) = ty else { return None };
        path.path.segments.last()
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        self.last().is_some_and(|segment| segment.ident == name)
    }

    /// The `T` of `wrapper<T>`.
    pub(crate) fn inside(&self, wrapper: &str) -> Option<Self> {
        self.argument(wrapper, 0)
    }

    /// The type at `index` among those of `wrapper<K, V>`.
    pub(crate) fn argument(&self, wrapper: &str, index: usize) -> Option<Self> {
        let segment = self.last().filter(|segment| segment.ident == wrapper)?;
        let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
        let GenericArgument::Type(inner) = arguments.args.iter().nth(index)? else { return None };
        Some(Self(inner.clone()))
    }

    /// The type inside an `Option` or a `Patch`.
    pub(crate) fn nullable(&self) -> Option<Self> {
        self.inside("Option").or_else(|| self.inside("Patch"))
    }

    pub(crate) fn is_scalar(&self) -> bool {
        SCALARS.iter().any(|scalar| self.is(scalar))
    }

    /// The standard type with interior mutability that is spelled out in it. `Immutable` finds those
    /// that are not, but its error comes after several that are less to the point.
    pub(super) fn mutable_part(&self) -> Option<Ident> {
        let segment = self.last()?;
        let name = segment.ident.to_string();
        let PathArguments::AngleBracketed(arguments) = &segment.arguments else {
            let plain = name.strip_prefix("Atomic")?.to_lowercase();
            return SCALARS.contains(&plain.as_str()).then(|| segment.ident.clone());
        };
        if CELLS.contains(&name.as_str()) {
            return Some(segment.ident.clone());
        }
        arguments.args.iter().find_map(|argument| match argument {
            GenericArgument::Type(inner) => Self(inner.clone()).mutable_part(),
            _ => None,
        })
    }

    /// Whether any name that it is spelled with passes `test`.
    pub(crate) fn mentions(&self, test: &dyn Fn(&Ident) -> bool) -> bool {
        fn any(tokens: TokenStream, test: &dyn Fn(&Ident) -> bool) -> bool {
            tokens.into_iter().any(|tree| match tree {
                TokenTree::Ident(name) => test(&name),
                TokenTree::Group(group) => any(group.stream(), test),
                _ => false,
            })
        }
        any(self.to_token_stream(), test)
    }

    /// Whether it is a float, or an option or a list of them. Those make a constructor fallible.
    pub(crate) fn has_float(&self) -> bool {
        let inner = self.nullable().or_else(|| self.inside("Vec"));
        self.is("f32") || self.is("f64") || inner.is_some_and(|inner| inner.has_float())
    }
}

impl ToTokens for Ty {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

pub(crate) fn replace_self(tokens: TokenStream, owner: &TokenStream) -> TokenStream {
    let replace = |tree| match tree {
        TokenTree::Ident(ident) if ident == "Self" => owner.clone(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), replace_self(group.stream(), owner));
            replaced.set_span(group.span());
            TokenTree::Group(replaced).into()
        }
        other => other.into(),
    };
    tokens.into_iter().flat_map(replace).collect()
}
