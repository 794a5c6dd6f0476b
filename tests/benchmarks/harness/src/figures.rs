//! What trials measure, and the medians over rounds.

use std::fmt;

use crate::trial::Trial;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Metric {
    /// Commands a second.
    Rate,
    /// Commands a second in the first fifth of a long run.
    EarlyRate,
    /// The highest resident size of the contestant's own process.
    Megabytes,
    MedianMicros,
    P99Micros,
    /// The median time of a query, in microseconds.
    Asked(Question),
    Nanos,
    Allocations,
    PercentOfCore,
    Seconds,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    Summary,
    FirstPage,
    DeepPage,
    Search,
}

impl Question {
    pub(crate) const ALL: [Self; 4] =
        [Self::Summary, Self::FirstPage, Self::DeepPage, Self::Search];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Summary => "`OrderSummary`",
            Self::FirstPage => "The first page of `ListOrders`",
            Self::DeepPage => "A deep page of `ListOrders`",
            Self::Search => "A rare word in `ListProducts`",
        }
    }
}

impl Metric {
    pub(crate) fn show(self, value: f64) -> String {
        match self {
            Self::Rate | Self::EarlyRate => format!("{}/s", grouped(value)),
            Self::Megabytes => format!("{} MB", grouped(value)),
            Self::MedianMicros | Self::P99Micros | Self::Asked(_) => {
                format!("{} µs", grouped(value))
            }
            Self::Nanos if value < 100.0 => format!("{value:.1} ns"),
            Self::Nanos => format!("{} ns", grouped(value)),
            Self::Allocations => format!("{} allocations", grouped(value)),
            Self::PercentOfCore => format!("{value:.1}% of a core"),
            Self::Seconds => format!("{} s", grouped(value)),
        }
    }
}

/// A whole number with commas between its thousands.
pub(crate) fn grouped(value: f64) -> String {
    let mut digits = format!("{value:.0}");
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// The sample below which `percent` of them lie, by nearest rank.
fn percentile(samples: &[f64], percent: usize) -> Option<f64> {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get((samples.len() * percent).div_ceil(100).checked_sub(1)?).copied()
}

pub(crate) fn median(samples: &[f64]) -> Option<f64> {
    let mirrored: Vec<_> = samples.iter().map(|sample| -sample).collect();
    Some(f64::midpoint(percentile(samples, 50)?, -percentile(&mirrored, 50)?))
}

/// What one run of a trial measured.
#[derive(Debug, Clone, Default)]
pub(crate) struct Figures(Vec<(Metric, f64)>);

impl Figures {
    pub(crate) fn of(metric: Metric, value: f64) -> Self {
        Self::default().and(metric, value)
    }

    pub(crate) fn rate(count: usize, seconds: f64) -> Self {
        Self::of(Metric::Rate, count as f64 / seconds)
    }

    pub(crate) fn latency(micros: &[f64]) -> Self {
        let median = median(micros).map(|value| (Metric::MedianMicros, value));
        let p99 = percentile(micros, 99).map(|value| (Metric::P99Micros, value));
        Self(median.into_iter().chain(p99).collect())
    }

    pub(crate) fn and(mut self, metric: Metric, value: f64) -> Self {
        self.0.push((metric, value));
        self
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self.0.iter().map(|&(metric, value)| match metric {
            Metric::EarlyRate => format!("{} at first", metric.show(value)),
            Metric::P99Micros => format!("{} at p99", metric.show(value)),
            _ => metric.show(value),
        });
        f.write_str(&each.collect::<Vec<_>>().join(", "))
    }
}

/// The figures of every round of every trial.
#[derive(Default)]
pub(crate) struct Results(Vec<(Trial, Figures)>);

impl Results {
    pub(crate) fn add(&mut self, trial: Trial, figures: Figures) {
        self.0.push((trial, figures));
    }

    pub(crate) fn median(&self, trial: Trial, metric: Metric) -> Option<f64> {
        let rounds = self.0.iter().filter(|(run, _)| *run == trial);
        let figures = rounds.flat_map(|(_, figures)| &figures.0).filter(|(it, _)| *it == metric);
        median(&figures.map(|(_, value)| *value).collect::<Vec<_>>())
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (trial, figures)) in self.0.iter().enumerate() {
            if self.0[..index].iter().all(|(earlier, _)| earlier != trial) {
                let metrics = figures.0.iter().map(|(metric, _)| *metric);
                let medians = metrics.filter_map(|it| Some((it, self.median(*trial, it)?)));
                writeln!(f, "{trial}: {}", Figures(medians.collect()))?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped() {
        let shown = [0.4, 999.0, 999.6, 100_000.0, 1_234_567.0].map(grouped);
        assert_eq!(shown, ["0", "999", "1,000", "100,000", "1,234,567"]);
    }

    #[test]
    fn the_median_of_an_even_number_of_rounds_favours_neither_side() {
        assert_eq!(median(&[9.0, 1.0, 2.0]), Some(2.0));
        assert_eq!(median(&[9.0, 1.0, 2.0, 4.0]), Some(3.0));
        assert_eq!(median(&[]), None);
    }

    #[test]
    fn one_sample_in_a_hundred_lies_above_p99() {
        let samples: Vec<_> = (1..=500).rev().map(f64::from).collect();
        assert_eq!(percentile(&samples, 99), Some(495.0));
    }
}
