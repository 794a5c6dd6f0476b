//! Loads the subjects of many runs together.

use foldhash::HashMap;
use ladework_bus::UnitOfWork;

use crate::hand::Dealt;
use crate::worker::Shared;

/// Gives each run a unit of work that holds its subject, with one read per table for all of them.
///
/// A subject that is no aggregate, or fails to load, is left out. If the handler needs it, it loads
/// it again and meets the fault itself.
pub(crate) async fn preload(shared: &Shared, runs: Vec<Dealt>) -> Vec<(Dealt, UnitOfWork)> {
    let store = shared.dispatcher.store();
    let mut works: Vec<_> = runs.iter().map(|_| UnitOfWork::new(store.clone())).collect();
    let mut by_kind: HashMap<&str, (Vec<usize>, Vec<&str>)> = HashMap::default();
    for (index, Dealt { subject, .. }) in runs.iter().enumerate() {
        let (indexes, keys) = by_kind.entry(subject.kind()).or_default();
        indexes.push(index);
        keys.push(subject.key());
    }
    for (kind, (indexes, keys)) in by_kind {
        let loaded = store.load(kind, &keys).await.unwrap_or_default();
        for (index, loaded) in indexes.into_iter().zip(loaded) {
            if let Ok(snapshot) = loaded {
                works[index].preload(runs[index].subject.clone(), snapshot);
            }
        }
    }
    runs.into_iter().zip(works).collect()
}
