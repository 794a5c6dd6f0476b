//! Aggregates, the queue and the event log on SQLite and PostgreSQL.
