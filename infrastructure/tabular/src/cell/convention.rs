//! Settles a two-way spelling, such as day or month first, from all the cells of a column.

use std::fmt::Debug;

use crate::error::quoted;

/// A way of writing that has one rival.
pub(crate) trait Convention: Copy + Debug + PartialEq {
    const BOTH: [Self; 2];
    /// The flag that settles it, with both its values.
    const FLAG: &'static str;
    /// Completes "the column is read ...".
    fn describe(self) -> &'static str;
}

/// What one cell says about its column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clue<C> {
    /// It reads the same either way, or not at all.
    Neutral,
    /// It has two readings.
    Ambiguous,
    Proves(C),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    proofs: [Witnesses; 2],
    ambiguous: Witnesses,
}

#[derive(Clone, Debug, Default)]
struct Witnesses {
    count: u64,
    /// The first of them, as a message names it.
    first: String,
}

impl Evidence {
    pub(crate) fn note<C: Convention>(&mut self, clue: Clue<C>, row: u64, text: &str) {
        let witnesses = match clue {
            Clue::Neutral => return,
            Clue::Ambiguous => &mut self.ambiguous,
            Clue::Proves(convention) => &mut self.proofs[usize::from(convention != C::BOTH[0])],
        };
        if witnesses.count == 0 {
            // A value from `--set` is in no row.
            witnesses.first =
                if row == 0 { quoted(text) } else { format!("{} in row {row}", quoted(text)) };
        }
        witnesses.count += 1;
    }

    /// The one convention that these columns prove, if they agree.
    pub(crate) fn shared<'a, C: Convention>(columns: impl Iterator<Item = &'a Self>) -> Option<C> {
        let proved = columns.fold([false; 2], |[first, second], column| {
            [first || column.proofs[0].count > 0, second || column.proofs[1].count > 0]
        });
        (proved[0] != proved[1]).then(|| C::BOTH[usize::from(proved[1])])
    }

    /// Whether the column needs the others to settle it.
    pub(crate) fn is_undecided(&self) -> bool {
        self.ambiguous.count > 0 && self.proofs.iter().all(|proof| proof.count == 0)
    }

    /// The column's convention, or why it has none.
    ///
    /// A few odd cells do not stop a file if no other cell depends on them: they are refused.
    pub(crate) fn settle<C: Convention>(&self, elsewhere: Option<C>) -> Result<C, String> {
        let [first, second] = &self.proofs;
        let [one, other] = C::BOTH.map(C::describe);
        let mixed = first.count > 0 && second.count > 0;
        if self.is_undecided() {
            let cell = &self.ambiguous.first;
            elsewhere.ok_or_else(|| {
                format!(
                    "{cell} can be read {one} or {other}, and no cell settles it; pass {}",
                    C::FLAG
                )
            })
        } else if mixed && (self.ambiguous.count > 0 || first.count == second.count) {
            let (first, second) = (&first.first, &second.first);
            Err(format!(
                "{first} is written {one} but {second} {other}; correct one, or pass {}",
                C::FLAG
            ))
        } else {
            Ok(C::BOTH[usize::from(second.count > first.count)])
        }
    }
}
