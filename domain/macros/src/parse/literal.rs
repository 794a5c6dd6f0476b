//! Literals, whose values are known while the macro runs.

use syn::{Expr, ExprLit, ExprUnary, Lit, UnOp};

/// The expression without the invisible brackets that `macro_rules!` puts around it.
fn bare(expr: &Expr) -> &Expr {
    if let Expr::Group(group) = expr { bare(&group.expr) } else { expr }
}

/// The literal as JSON text.
pub(super) fn json_of(expr: &Expr) -> Option<String> {
    match bare(expr) {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => {
            let escape = |c: char| match c {
                '"' | '\\' | '\0'..='\x1f' => format!("\\u{:04x}", u32::from(c)),
                other => other.to_string(),
            };
            Some(format!("\"{}\"", text.value().chars().map(escape).collect::<String>()))
        }
        Expr::Lit(ExprLit { lit: Lit::Bool(flag), .. }) => Some(flag.value.to_string()),
        other => number_of(other),
    }
}

/// A number's sign and digits, with no suffix and no underscores.
pub(crate) fn number_of(expr: &Expr) -> Option<String> {
    match bare(expr) {
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => Some(number.base10_digits().into()),
        Expr::Lit(ExprLit { lit: Lit::Float(number), .. }) => {
            Some(number.base10_digits().trim_end_matches('.').into())
        }
        Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => {
            Some(format!("-{}", number_of(expr)?))
        }
        _ => None,
    }
}

/// The range that `expr` is, if it is one.
pub(super) fn range_of(expr: &Expr) -> Option<&syn::ExprRange> {
    if let Expr::Range(range) = bare(expr) { Some(range) } else { None }
}
