//! The short way to write a mapping.

/// Maps each field of an `#[aggregate]` to a cast, and gives a [`Table`](crate::Table).
///
/// ```
/// use ladework_model::{Events, Id, aggregate, status, value};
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
///     status: LoanStatus,
///     books: Vec<Isbn>,
///     note: Option<String>,
///     events: Events,
/// }
///
/// fn loans() -> Table<Loan> {
///     table! {
///         Loan in "loans" {
///             id: key,
///             status: column.guarded(),
///             books: children("loan_books"),
///             note: column("remark"),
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
/// name. Method calls can follow. A field that is left out does not compile.
///
/// # Panics
/// If the mapping contradicts itself, such as with two columns of one name.
#[macro_export]
macro_rules! table {
    (
        $($aggregate:ident)::+ in $table:literal {
            $id:ident: key $(($key:expr))?
            $(, $field:ident: $($cast:ident)::+ $(($($argument:tt)*))? $(.$method:ident($($option:tt)*))*)*
            $(,)?
        }
    ) => {{
        #[allow(unused_imports)]
        use $crate::cast::{
            Cast as _, children, column, derived, embedded, encrypted, json, references, serde_json,
            tagged, text,
        };
        use $crate::mapping::__Entity;
        type __Aggregate = $($aggregate)::+;
        type __Parts = <__Aggregate as __Entity>::Parts;

        let key = $crate::__table_call!(::core::convert::identity; $id $(($key))?);
        #[allow(unused_mut)]
        let mut table = $crate::Table::<__Aggregate>::builder($table, key);
        // Fields are named only here and in the closure, so that none hides a cast of its name.
        let ($($field,)*) = ($(
            table.field(
                ::core::stringify!($field),
                $crate::__table_call!($($cast)::+; $field $(($($argument)*))?)$(.$method($($option)*))*,
                |aggregate| __Entity::parts(aggregate).$field,
            ),
        )*);
        table.build(move |row| {
            let parts = __Parts { $id: row.id()?, $($field: row.read(&$field)?,)* };
            __Entity::from_parts(parts).map_err(|violations| row.refuse(&violations))
        })
    }};
}

/// Calls a function with its arguments, or with the field's name if it has none.
#[doc(hidden)]
#[macro_export]
macro_rules! __table_call {
    ($function:path; $field:ident) => {
        $function(::core::stringify!($field))
    };
    ($function:path; $field:ident ($($argument:tt)*)) => {
        $function($($argument)*)
    };
}
