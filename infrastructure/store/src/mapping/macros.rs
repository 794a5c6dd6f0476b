//! The short way to write a mapping.

/// Maps the fields of an `#[aggregate]` to columns, and gives a [`Table`](crate::Table).
///
/// ```
/// use ladework_model::prelude::*;
/// use ladework_store::{Engine, Table, table};
///
/// #[value(chars = 1..=20)]
/// pub struct LoanNumber(String);
///
/// #[value(chars = 13..=13)]
/// pub struct Isbn(String);
///
/// status! {
///     pub enum LoanStatus {
///         start Open;
///         close: Open => Closed,
///     }
/// }
///
/// #[aggregate(key = LoanNumber)]
/// pub struct Loan {
///     id: Id<Loan>,
///     status: State<LoanStatus>,
///     books: Vec<Isbn>,
///     note: Option<String>,
///     events: Events,
/// }
///
/// fn loans() -> Table<Loan> {
///     table! {
///         Loan in "loans" {
///             id: key,
///             books: children("loan_books"),
///             note: column("remark"),
///             ..
///         }
///     }
/// }
/// # fn main() {
/// assert!(loans().ddl(Engine::Postgres).contains(r#"CHECK ("status" IN ('open', 'closed'))"#));
/// # }
/// ```
///
/// The id comes first, as `key` or `key("column")`. Each other field names a function of
/// [`cast`](crate::cast) or one of your own. Without arguments, the function is given the field's
/// name. Method calls can follow.
///
/// `..` at the end gives each other field a column of its name, or one for each of its parts, such
/// as `total_amount`. A collection is JSON, and a `State` is a [`state`](crate::cast::state).
/// Without `..`, a field that is left out does not compile.
///
/// # Panics
/// If the mapping contradicts itself, such as with two columns of one name, or if `..` stands for a
/// field whose type has no stored form.
#[macro_export]
macro_rules! table {
    (
        $($aggregate:ident)::+ in $table:literal {
            id: key $(($key:expr))?
            $(, $field:ident: $($cast:ident)::+ $(($($argument:tt)*))? $(.$method:ident($($option:tt)*))*)*
            , ..
        }
    ) => {{
        $crate::__table_scope!(__Aggregate = $($aggregate)::+);
        let key = $crate::__table_call!(__Aggregate, ::core::convert::identity; id $(($key))?);
        #[allow(unused_mut)]
        let mut table = $crate::mapping::__Listed::new($crate::Table::<__Aggregate>::builder($table, key));
        $(table.field(
            $crate::mapping::__own_name(::core::stringify!($field)),
            $crate::__table_call!(__Aggregate, $($cast)::+; $field $(($($argument)*))?)$(.$method($($option)*))*,
            |aggregate| __Entity::parts(aggregate).$field,
        );)*
        table.build()
    }};
    (
        $($aggregate:ident)::+ in $table:literal {
            $id:ident: key $(($key:expr))?
            $(, $field:ident: $($cast:ident)::+ $(($($argument:tt)*))? $(.$method:ident($($option:tt)*))*)*
            $(,)?
        }
    ) => {{
        $crate::__table_scope!(__Aggregate = $($aggregate)::+);
        type __Parts = <__Aggregate as __Entity>::Parts;

        let key = $crate::__table_call!(__Aggregate, ::core::convert::identity; $id $(($key))?);
        #[allow(unused_mut)]
        let mut table = $crate::Table::<__Aggregate>::builder($table, key);
        // Fields are named only here and in the closure, so that none hides a cast of its name.
        let ($($field,)*) = ($(
            table.field(
                $crate::mapping::__own_name(::core::stringify!($field)),
                $crate::__table_call!(__Aggregate, $($cast)::+; $field $(($($argument)*))?)$(.$method($($option)*))*,
                |aggregate| __Entity::parts(aggregate).$field,
            ),
        )*);
        table.build(move |row| {
            let parts = __Parts { $id: row.id()?, $($field: row.read(&$field)?,)* };
            __Entity::from_parts(parts).map_err(|violations| row.refuse(&violations))
        })
    }};
}

/// The names that a mapping can use without importing them.
#[doc(hidden)]
#[macro_export]
macro_rules! __table_scope {
    ($alias:ident = $aggregate:path) => {
        #[allow(unused_imports)]
        use $crate::cast::{
            __EntityItems as _, Cast as _, children, column, derived, embedded, encrypted, json,
            references, serde_json, tagged, text,
        };
        #[allow(unused_imports)]
        use $crate::mapping::__Entity;
        type $alias = $aggregate;
    };
}

/// Calls a function with its arguments, or with the field's name if it has none.
#[doc(hidden)]
#[macro_export]
macro_rules! __table_call {
    ($aggregate:ident, children; $field:ident $(($($table:tt)*))?) => {
        $crate::cast::__Items::of::<$aggregate>(|aggregate| __Entity::parts(aggregate).$field)
            .children($crate::__table_call!($aggregate, ::core::convert::identity; $field $(($($table)*))?))
    };
    ($aggregate:ident, $function:path; $field:ident) => {
        $function($crate::mapping::__own_name(::core::stringify!($field)))
    };
    ($aggregate:ident, $function:path; $field:ident ($($argument:tt)*)) => {
        $function($($argument)*)
    };
}
