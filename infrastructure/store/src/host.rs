//! Living beside an application that has its own connections and migrations.
