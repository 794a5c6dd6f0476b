//! Living beside an application that has its own connections and migrations.
//!
//! | For | Use |
//! |---|---|
//! | Enqueueing in its transaction | [`Enqueue`] |
//! | Leaving all DDL to its migration tool | [`Schema::migrated_elsewhere`], [`Schema::toolkit_sql`] |
//! | Keeping its writes to a mapped table safe | [`Schema::version_triggers`] |
//!
//! [`Schema::migrated_elsewhere`]: crate::Schema::migrated_elsewhere
//! [`Schema::toolkit_sql`]: crate::Schema::toolkit_sql
//! [`Schema::version_triggers`]: crate::Schema::version_triggers

mod enqueue;
mod scripts;
mod triggers;

pub use self::enqueue::Enqueue;
pub(crate) use self::scripts::behind;
