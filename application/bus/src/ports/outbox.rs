//! The events that other services have not been told of yet.

use async_trait::async_trait;

use super::RecordedEvent;
use crate::Fault;

/// The event log as a relay sees it.
///
/// Each event carries its own mark, so one whose transaction commits late is not passed over.
#[async_trait]
pub trait Outbox: Send + Sync + 'static {
    /// The oldest events that are not marked as relayed. Those of one subject come in order.
    async fn unrelayed(&self, limit: u32) -> Result<Vec<RecordedEvent>, Fault>;

    /// Marks these events, and no other that has one of their positions after a failover.
    async fn mark(&self, events: &[&RecordedEvent]) -> Result<(), Fault> {
        self.mark_relayed(&events.iter().map(|event| event.position).collect::<Vec<_>>()).await
    }

    /// Marks whichever events are at these positions. A relay uses [`mark`](Self::mark).
    async fn mark_relayed(&self, positions: &[i64]) -> Result<(), Fault>;
}
