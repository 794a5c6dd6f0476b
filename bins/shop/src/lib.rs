//! The shop's programs.
