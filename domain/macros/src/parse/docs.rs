//! Doc comments, which also become the descriptions in schemas.

use syn::{Attribute, Expr, ExprLit, Lit, Meta};

pub(crate) fn doc_attributes(attributes: &[Attribute]) -> Vec<Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("doc")).cloned().collect()
}

/// The prose before the first example or heading, which are for readers of the Rust API.
pub(crate) fn doc_text(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => match &doc.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    });
    let prose = lines.take_while(|line| !line.starts_with("```") && !line.starts_with("# "));
    prose.collect::<Vec<_>>().join("\n").trim().to_owned()
}
