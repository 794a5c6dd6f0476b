//! Puts the commands and calls of a conversation under those that started them.

use foldhash::{HashMap, HashSet};

use super::CommandRecord;

/// Each record with its depth, after its cause and before that one's younger siblings. One whose
/// cause is no longer kept stands at the top.
pub(super) fn in_tree_order(mut records: Vec<CommandRecord>) -> Vec<(usize, CommandRecord)> {
    records.sort_by_key(|record| std::cmp::Reverse(record.envelope.id));
    let kept: HashSet<_> = records.iter().map(|record| record.envelope.id).collect();
    let mut started_by = HashMap::<_, Vec<_>>::default();
    for record in records {
        let cause = record.envelope.causation.filter(|cause| kept.contains(cause));
        started_by.entry(cause).or_default().push(record);
    }
    let mut below = |cause, depth| {
        started_by.remove(&cause).into_iter().flatten().map(move |record| (depth, record))
    };
    let (mut tree, mut open) = (Vec::new(), below(None, 0).collect::<Vec<_>>());
    while let Some((depth, record)) = open.pop() {
        open.extend(below(Some(record.envelope.id), depth + 1));
        tree.push((depth, record));
    }
    tree
}
