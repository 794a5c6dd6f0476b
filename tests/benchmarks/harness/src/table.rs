//! The table in Markdown, on the terminal and in the manual.

use std::path::Path;
use std::{fmt, fs};

use plain_shop::Result;

use crate::figures::{Metric, Results};
use crate::rows::{Line, Target};

const BEGIN: &str = "<!-- table: begin -->";
const END: &str = "<!-- table: end -->";
const HEAD: &str = "| Row | Work | Ladework | Against | Theirs | Ratio | Target | Result |
|---|---|--:|---|--:|--:|---|---|";

pub(crate) struct Table {
    lines: Vec<String>,
    footer: String,
}

impl Table {
    pub(crate) fn new(
        lines: &[Line],
        results: &Results,
        hardware: &str,
        rounds: u32,
    ) -> Result<Self> {
        let lines = lines.iter().map(|line| render(line, results)).collect::<Result<_>>()?;
        Ok(Self { lines, footer: format!("Rounds: {rounds}. {hardware}") })
    }

    /// Replaces this table's rows between the page's markers, and keeps the others.
    pub(crate) fn write_into(&self, page: &Path, order: &[Line]) -> Result<()> {
        let mut rows: Vec<_> = order.iter().map(|line| line.row.as_str()).collect();
        rows.dedup();
        let merged = self.merged(&fs::read_to_string(page)?, &rows);
        let merged = merged.ok_or_else(|| format!("{} lacks {BEGIN} or {END}", page.display()))?;
        Ok(fs::write(page, merged)?)
    }

    fn merged(&self, page: &str, rows: &[&str]) -> Option<String> {
        let (before, rest) = page.split_once(BEGIN)?;
        let (old, after) = rest.split_once(END)?;
        let old: Vec<_> = old.lines().map(str::to_owned).collect();
        let lines = rows.iter().flat_map(|row| {
            let start = format!("| {row} |");
            let is_fresh = self.lines.iter().any(|line| line.starts_with(&start));
            let source = if is_fresh { &self.lines } else { &old };
            source.iter().filter(move |line| line.starts_with(&start)).cloned()
        });
        let table = Self { lines: lines.collect(), footer: self.footer.clone() };
        Some(format!("{before}{BEGIN}\n\n{table}\n\n{END}{after}"))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{HEAD}\n{}\n\n{}", self.lines.join("\n"), self.footer)
    }
}

fn render(line: &Line, results: &Results) -> Result<String> {
    let median = |trial, metric| {
        results.median(trial, metric).ok_or_else(|| format!("{trial} measured no {metric:?}"))
    };
    let (trial, metric) = line.ours;
    let ours = median(trial, metric)?;
    let (mut against, mut theirs) = (" |  | ".to_owned(), f64::NAN);
    if let Some((name, trial, metric)) = &line.against {
        theirs = median(*trial, *metric)?;
        against = format!("{name} | {} | {:.2}", metric.show(theirs), ours / theirs);
    }
    let (target, result) = judge(line.target, metric, ours, theirs);
    let Line { row, work, .. } = line;
    Ok(format!("| {row} | {work} | {} | {against} | {target} | {result} |", metric.show(ours)))
}

fn judge(target: Target, metric: Metric, ours: f64, theirs: f64) -> (String, &'static str) {
    let (wording, is_met) = match target {
        Target::AtLeast(ratio) => (format!("≥ {ratio}"), ours / theirs >= ratio),
        Target::AtMost(ratio) => (format!("≤ {ratio}"), ours / theirs <= ratio),
        Target::Within(gap) => (format!("within {}", metric.show(gap)), ours - theirs <= gap),
        Target::Under(limit) => (format!("under {}", metric.show(limit)), ours < limit),
        Target::Reaches(aim) => (format!("≥ {}", metric.show(aim)), ours >= aim),
        Target::Zero => ("none".to_owned(), ours == 0.0),
        Target::None => return (String::new(), ""),
    };
    (wording, if is_met { "met" } else { "**missed**" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_judged_before_rounding() {
        let result = |target, ours, theirs| judge(target, Metric::Rate, ours, theirs).1;
        assert_eq!(result(Target::AtLeast(10.0), 9999.0, 1000.0), "**missed**");
        assert_eq!(result(Target::AtLeast(10.0), 10_000.0, 1000.0), "met");
        assert_eq!(result(Target::AtMost(1.5), 1501.0, 1000.0), "**missed**");
        assert_eq!(result(Target::Within(10.0), 12.0, 1.0), "**missed**");
        assert_eq!(result(Target::Under(200.0), 199.9, f64::NAN), "met");
    }

    #[test]
    fn writing_some_rows_keeps_the_others_and_the_text_around_them() {
        let page = format!("Top\n{BEGIN}\n| a | 1 |\n| b | 1 |\n| b | 2 |\nOld.\n{END}\nEnd\n");
        let lines = vec!["| b | 3 |".to_owned(), "| first | 3 |".to_owned()];
        let table = Table { lines, footer: "New.".to_owned() };
        let rows = "| first | 3 |\n| a | 1 |\n| b | 3 |";
        assert_eq!(
            table.merged(&page, &["first", "a", "b"]).unwrap(),
            format!("Top\n{BEGIN}\n\n{HEAD}\n{rows}\n\nNew.\n\n{END}\nEnd\n")
        );
        assert_eq!(table.merged("no markers", &[]), None);
    }
}
