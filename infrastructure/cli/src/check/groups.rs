//! Sums findings up for a person: one group for each field and rule.

use std::collections::BTreeMap;

use ladework_store::upkeep::Finding;

use crate::console::count;

const EXAMPLES: usize = 5;
/// A map's keys are in the way to a field, so there could be a group for every row.
const MOST_GROUPS: usize = 200;

#[derive(Default)]
pub(super) struct Groups(BTreeMap<String, Group>);

#[derive(Default)]
struct Group {
    size: u64,
    remedy: &'static str,
    examples: Vec<String>,
}

impl Groups {
    pub(super) fn add(&mut self, findings: &[Finding]) {
        for finding in findings {
            let title = Some(title(finding));
            let title = title.filter(|it| self.0.len() < MOST_GROUPS || self.0.contains_key(it));
            let group = self.0.entry(title.unwrap_or_else(|| "others".to_owned())).or_default();
            (group.size, group.remedy) = (group.size + 1, remedy(finding));
            if group.examples.len() < EXAMPLES {
                group.examples.push(format!("  {finding}"));
            }
        }
    }

    pub(super) fn lines(self) -> Vec<String> {
        let mut lines = Vec::new();
        for (title, Group { size, remedy, examples }) in self.0 {
            let more = size - examples.len() as u64;
            lines.push(format!("{title}: {}", count(size, "problem")));
            lines.extend(examples);
            lines.extend((more > 0).then(|| format!("  and {more} more, which --json lists")));
            lines.extend([format!("  Mend with {remedy}."), String::new()]);
        }
        lines
    }
}

fn remedy(finding: &Finding) -> &'static str {
    match finding.kind.as_str() {
        "command" => "an upcaster, or `queue discard`",
        "event" => "an upcaster",
        "migration" | "schema" => "a migration, or a repair of the rows in its way",
        _ => "a repair, or a looser rule",
    }
}

/// `order, lines.*.sku, too_long`.
fn title(Finding { kind, name, field, rule, .. }: &Finding) -> String {
    let steps = field.split('.').map(|step| if step.parse::<u64>().is_ok() { "*" } else { step });
    let field = steps.collect::<Vec<_>>().join(".");
    let parts = [name.as_ref().unwrap_or(kind), &field, rule];
    parts.into_iter().filter(|it| !it.is_empty()).cloned().collect::<Vec<_>>().join(", ")
}
