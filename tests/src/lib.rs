//! Tests that cross layers, fault tests and benchmarks.
