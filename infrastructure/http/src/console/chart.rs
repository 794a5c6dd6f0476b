//! Bar charts over time, as SVG.

use askama::Template;
use ladework_bus::ports::Throughput;

use super::text;

const LEFT: u64 = 52;
const RIGHT: u64 = 532;
const TOP: u64 = 10;
const FLOOR: u64 = 170;
const COLUMNS_PER_TICK: usize = 12;

#[derive(Template)]
#[template(path = "chart.html")]
pub(super) struct Chart {
    title: &'static str,
    column_width: u64,
    columns: Vec<Column>,
    /// The height and the label of each line across.
    levels: Vec<(u64, String)>,
    /// The place and the label of each time.
    ticks: Vec<(u64, String)>,
}

struct Column {
    x: u64,
    tooltip: String,
    bars: Vec<Bar>,
}

struct Bar {
    series: &'static str,
    y: u64,
    height: u64,
}

impl Chart {
    /// A column for each period, in which its counts stand on each other.
    pub(super) fn stacked<const N: usize>(
        title: &'static str,
        periods: &[Throughput],
        time_format: &str,
        counts: impl Fn(&Throughput) -> [(&'static str, u64); N],
    ) -> Self {
        let total = |period| counts(period).iter().map(|(_, count)| count).sum();
        let step = level_step(periods.iter().map(total).max().unwrap_or_default());
        let rise = |count: u64| count.saturating_mul(FLOOR - TOP) / (4 * step);
        let column_width = (RIGHT - LEFT) / periods.len().max(1) as u64;
        let placed = || (0..).map(|index| LEFT + index * column_width).zip(periods);

        let columns = placed().map(|(x, period)| {
            let mut y = FLOOR;
            let bars = counts(period).into_iter().filter(|(_, count)| *count > 0);
            let bars = bars.map(|(series, count)| {
                // One dead command among thousands must still show.
                let height = rise(count).max(2);
                y = y.saturating_sub(height);
                Bar { series, y, height }
            });
            let figures =
                counts(period).map(|(name, count)| format!("{} {name}", text::count(count)));
            let tooltip = format!("{}: {}", text::time(period.from), figures.join(", "));
            Column { x, tooltip, bars: bars.collect() }
        });
        let levels = (0..=4).map(|level| (FLOOR - rise(level * step), text::count(level * step)));
        let ticks = placed().skip(COLUMNS_PER_TICK / 2).step_by(COLUMNS_PER_TICK);
        let ticks = ticks.map(|(x, period)| (x, period.from.format(time_format).to_string()));
        let (columns, levels, ticks) = (columns.collect(), levels.collect(), ticks.collect());
        Self { title, column_width, columns, levels, ticks }
    }
}

/// The least round number of which four reach `highest`.
fn level_step(highest: u64) -> u64 {
    let round = (0..18).flat_map(|power| [1, 2, 3, 5].map(|digit| digit * 10_u64.pow(power)));
    round.into_iter().find(|step| 4 * step >= highest).unwrap_or(u64::MAX / 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_stand_on_each_other_in_proportion_and_the_smallest_still_shows() {
        let counts = |_: &Throughput| [("done", 3000), ("rejected", 999), ("dead", 1)];
        let chart = Chart::stacked("", &[Throughput::default()], "", counts);
        let bars: Vec<_> = chart.columns[0].bars.iter().map(|bar| (bar.y, bar.height)).collect();
        assert_eq!(bars, [(50, 120), (11, 39), (9, 2)]);
        assert_eq!(chart.levels[4], (TOP, "4,000".to_owned()));
    }
}
