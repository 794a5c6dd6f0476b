//! The sizes past which a file is refused. `docs/importing.md` states them.

pub(crate) const KIB: usize = 1 << 10;
pub(crate) const MIB: usize = 1 << 20;

/// Room for the longest text that Excel allows in a cell, in any script.
pub(crate) const CELL_BYTES: usize = 128 * KIB;
pub(crate) const ROW_BYTES: usize = MIB;
/// As many as a worksheet has.
pub(crate) const COLUMNS: usize = 16_384;
pub(crate) const ROWS: u64 = 5_000_000;
/// Applies to the file, and again to its cells once decoded.
pub(crate) const FILE_BYTES: u64 = 2 << 30;

/// The header must be among this many rows that are not blank.
pub(crate) const HEADER_SEARCH_ROWS: usize = 50;

/// The rows of one record are in memory together.
pub(crate) const GROUP_ROWS: usize = 10_000;
pub(crate) const GROUP_BYTES: usize = 32 * MIB;

pub(crate) const UNPACKED_BYTES: u64 = 1 << 30;
/// For the parts of a workbook that are held in memory, such as its shared strings.
pub(crate) const RESIDENT_PART_BYTES: u64 = 64 << 20;
/// Real sheets shrink some 10 to 30 times. Small parts may shrink as they like.
pub(crate) const PACKING_RATIO: u64 = 100;
pub(crate) const PACKING_RATIO_FROM_BYTES: u64 = 16 << 20;

/// A report lists this many refusals and notes. Observers and the rejects file get them all.
pub(crate) const LISTED: usize = 1_000;
