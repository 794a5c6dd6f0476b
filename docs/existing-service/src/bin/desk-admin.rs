//! The toolkit's command line for both contexts, with a subcommand of the service's own.

use std::process::ExitCode;

use desk::tickets::{self, CloseTicket, Desk};
use desk::{surveys, ticket};
use ladework_bus::Outcome;
use ladework_cli::{Opened, Program};

#[derive(clap::Subcommand)]
enum Chore {
    /// Close the open tickets that are older than so many days
    CloseStale { days: i64 },
}

async fn run(Chore::CloseStale { days }: Chore, opened: Opened<Desk>) -> Outcome<()> {
    let stale = "SELECT id::text FROM tickets
                 WHERE status = 'open' AND created_at <= now() - $1::bigint * interval '1 day'";
    let rows = opened.database.query(stale, &[days.into()]).await?;
    for row in &rows {
        opened.bus.send(CloseTicket::new(row.get::<String>(0)?.parse()?)).await?;
    }
    println!("Closed {}.", rows.len());
    Ok(())
}

fn main() -> ExitCode {
    Program::new("desk", "1.0.0", ticket::schema(), tickets::bus)
        .subcommands(run)
        .beside(surveys::program())
        .run()
}
