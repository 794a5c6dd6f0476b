//! One test for both databases.

/// Makes each `async fn(Scratch)` a test on SQLite, in a module `sqlite`, and an ignored one on the
/// PostgreSQL server that `LADEWORK_TEST_POSTGRES` names, in a module `services`.
///
/// It needs the features `testing` and `postgres`, and `tokio` with `macros` and `rt`.
///
/// ```
/// use ladework_store::testing::Scratch;
/// use ladework_store::{Database, Schema};
///
/// ladework_store::on_both_engines! { an_empty_schema_opens }
///
/// async fn an_empty_schema_opens(scratch: Scratch) {
///     assert!(Database::open(scratch.location(), Schema::new("library")).await.is_ok());
/// }
/// # fn main() {}
/// ```
#[macro_export]
macro_rules! on_both_engines {
    ($($test:ident),* $(,)?) => {
        mod sqlite {$(
            #[::tokio::test]
            async fn $test() {
                super::$test($crate::testing::Scratch::sqlite().unwrap()).await;
            }
        )*}

        mod services {$(
            #[::tokio::test]
            #[ignore = "needs tests/services.sh"]
            async fn $test() {
                super::$test($crate::testing::Scratch::postgres_from_env().await.unwrap()).await;
            }
        )*}
    };
}
