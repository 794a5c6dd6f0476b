//! Writing the next migration from the mappings.
