//! Value objects, DTOs, statuses and aggregates whose rules hold at every edge.
