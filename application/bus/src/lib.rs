//! A typed command and query bus with a unit of work.
