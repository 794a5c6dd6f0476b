//! The command that does not behave.

use std::time::Duration;

use ladework_bus::{Fault, Handle, Outcome, UnitOfWork, command};
use ladework_model::{Id, value};

use super::{Gate, Tallies, Tally};

/// What a handler does while its gate is shut.
#[value]
pub enum Misbehaviour {
    /// It returns a fault.
    Fail,
    /// It returns a fault the first two times.
    FailTwice,
    /// It panics.
    Panic,
    /// It aborts the process.
    Abort,
    /// It waits for the gate.
    Wait,
}

/// Adds a step, and then misbehaves unless its gate is open.
#[command(subject = tally)]
pub struct Misbehave {
    tally: Id<Tally>,
    step: u32,
    #[copy]
    how: Misbehaviour,
    gate: Gate,
}

impl Handle<Misbehave> for Tallies {
    async fn handle(&self, command: &Misbehave, work: &mut UnitOfWork) -> Outcome<()> {
        Tally::get(command.tally(), work).await?.add(command.step());
        let arrivals = command.gate().arrive().map_err(Fault::new)?;
        while !command.gate().is_open() {
            match command.how() {
                Misbehaviour::FailTwice if arrivals > 2 => break,
                Misbehaviour::Fail | Misbehaviour::FailTwice => {
                    return Err(Fault::new("the gate is shut").into());
                }
                Misbehaviour::Panic => panic!("the gate is shut"),
                Misbehaviour::Abort => std::process::abort(),
                Misbehaviour::Wait => tokio::time::sleep(Duration::from_millis(10)).await,
            }
        }
        Ok(())
    }
}
