use std::cmp::Reverse;

/// Splits `units` by `ratios` with the largest-remainder method. `None` if no ratio is above zero.
///
/// A negative whole splits as its size does, so a refund mirrors the charge.
pub(super) fn allocate(units: i64, ratios: &[u64]) -> Option<Vec<i64>> {
    // Widened to 128 bits: amount times ratio can exceed 64.
    let total: u128 = ratios.iter().copied().map(u128::from).sum();
    if total == 0 {
        return None;
    }
    let whole = u128::from(units.unsigned_abs());
    let exact = |ratio: u64| whole * u128::from(ratio);
    let mut shares: Vec<u128> = ratios.iter().map(|ratio| exact(*ratio) / total).collect();

    // The sort is stable, so of two equal remainders the earlier share is served first.
    let mut by_remainder: Vec<usize> = (0..ratios.len()).collect();
    by_remainder.sort_by_cached_key(|index| Reverse(exact(ratios[*index]) % total));
    let left_over = usize::try_from(whole - shares.iter().sum::<u128>()).ok()?;
    for index in by_remainder.into_iter().take(left_over) {
        shares[index] += 1;
    }

    let signed = |share| i128::try_from(share).ok().map(|share| share * i128::from(units.signum()));
    shares.into_iter().map(|share| i64::try_from(signed(share)?).ok()).collect()
}
