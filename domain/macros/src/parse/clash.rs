//! Two fields that would go by one name.

use syn::ext::IdentExt;
use syn::{Error, Ident, LitStr, Result};

use super::rename::Rename;
use super::{Field, Options};

/// Refuses the clashes that can be seen without running a team's own `rename` function.
pub(super) fn refuse(options: &Options, fields: &[Field]) -> Result<()> {
    let inputs = fields.iter().flat_map(|field| {
        // A transform that lands on another field's own name gives way to that field.
        let yields = |name: &String| fields.iter().any(|other| other.name == *name);
        let of_type = options.input.renames.iter().filter_map(|it| it.known(&field.name));
        let of_field = field.input.renames.iter().filter_map(|it| it.known(&field.name));
        let names = (std::iter::once(field.name.clone()).chain(of_field))
            .chain(of_type.filter(move |name| !yields(name)))
            .chain(field.input.aliases.iter().map(LitStr::value));
        names.map(|name| (name, &field.ident))
    });
    refuse_shared("read from", inputs)?;

    let shown = |name: String, own: Option<&Rename>| match own.or(options.output.rename.as_ref()) {
        Some(rename) => rename.known(&name),
        None => Some(name),
    };
    let outputs = (fields.iter().filter(|field| !field.output.hide))
        .map(|field| (shown(field.name.clone(), field.output.rename.as_ref()), &field.ident));
    let computed = (options.output.computed.iter())
        .map(|computed| (shown(computed.method.unraw().to_string(), None), &computed.method));
    refuse_shared("written as", outputs.chain(computed).filter_map(|(name, it)| Some((name?, it))))
}

fn refuse_shared<'a>(verb: &str, names: impl Iterator<Item = (String, &'a Ident)>) -> Result<()> {
    let mut taken: Vec<(String, &Ident)> = Vec::new();
    for (name, second) in names {
        let rival =
            taken.iter().find(|(known, first)| *known == name && !std::ptr::eq(*first, second));
        if let Some((_, first)) = rival {
            let advice = format!(
                "`{first}` and `{second}` would both be {verb} \"{name}\"; give one of them another name"
            );
            return Err(Error::new(second.span(), advice));
        }
        taken.push((name, second));
    }
    Ok(())
}
