//! A server is healthy, deploying or down, and a deployment ends only when its probes pass.
//!
//! `cargo run -p ladework-model --example server_status`

use ladework_model::TransitionError;
use ladework_model::prelude::*;

status! {
    /// What a server is doing.
    enum ServerStatus {
        start Healthy;
        deploy:  Healthy | Down => Deploying,
        finish:  Deploying => Healthy if all_pass(probes: &Probes),
        crash:   Healthy | Deploying => Down,
    }
}

/// The outcome of a round of health checks.
#[value(check = Self::adds_up)]
struct Probes {
    passed: u8,
    #[rule(range = 1..)]
    sent: u8,
}

impl Probes {
    fn adds_up(&self) -> Result<(), Violation> {
        let excess = Violation::new("too_large", "must not exceed those sent").at("passed");
        if self.passed() <= self.sent() { Ok(()) } else { Err(excess) }
    }
}

fn all_pass(probes: &Probes) -> Result<(), String> {
    match probes.sent() - probes.passed() {
        0 => Ok(()),
        failed => Err(format!("{failed} of {} probes failed", probes.sent())),
    }
}

fn deployment() -> Result<Vec<String>, Box<dyn std::error::Error>> {
    let mut server = State::<ServerStatus>::start();
    let tell =
        |attempt: Result<(), TransitionError<ServerStatus>>, status: ServerStatus| match attempt {
            Ok(()) => format!("now {status}; next: {}", status.allowed_transitions().join(", ")),
            Err(refusal) => refusal.about("web-1").to_string(),
        };
    Ok(vec![
        tell(server.deploy(), server.status()),
        tell(server.deploy(), server.status()),
        tell(server.finish(&Probes::new(3, 5)?), server.status()),
        tell(server.finish(&Probes::new(5, 5)?), server.status()),
    ])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("{}\n\n{}", deployment()?.join("\n"), ServerStatus::machine().mermaid());
    Ok(())
}

#[cfg(test)]
mod tests {
    use ladework_model::testing::{check_laws, drive_status};

    use super::*;

    #[test]
    fn the_status_and_its_probes_keep_the_laws() {
        drive_status::<ServerStatus>();
        check_laws::<ServerStatus>();
        check_laws::<Probes>();
    }

    #[test]
    fn the_manual_shows_what_this_example_prints() {
        let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/statuses.md");
        let page = std::fs::read_to_string(page).unwrap().replace("\r\n", "\n");
        for block in [
            format!("```text\n{}\n```", deployment().unwrap().join("\n")),
            format!("```mermaid\n{}```", ServerStatus::machine().mermaid()),
        ] {
            assert!(page.contains(&block), "docs/statuses.md should now have:\n{block}");
        }
    }
}
