//! Reaching PostgreSQL as libpq would, and finding the right tables there.

mod schemas;
mod settings;
mod tls;
