//! Checking and repairing what is stored.
