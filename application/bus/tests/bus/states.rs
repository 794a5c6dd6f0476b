//! A scenario holds a state to its transitions, as a database does.

use ladework_bus::Registry;
use ladework_bus::prelude::*;
use ladework_bus::testing::Scenario;

status! {
    enum Gate {
        start Shut;
        open: Shut => Open { by: String },
    }
}

#[value(normalize(trim), chars = 1..=9)]
struct Name(String);

#[aggregate(key = Name)]
struct Lock {
    id: Id<Lock>,
    gate: State<Gate>,
    events: Events,
}

#[command(subject = lock_id)]
struct Operate {
    lock_id: Id<Lock>,
    by_force: bool,
}

struct Canal;

impl Handle<Operate> for Canal {
    async fn handle(&self, command: &Operate, work: &mut UnitOfWork) -> Outcome<()> {
        let id = command.lock_id().clone();
        match work.find(&id).await? {
            None => work.add(Lock { id, gate: State::start(), events: Events::default() })?,
            Some(lock) if command.by_force() => {
                lock.gate = State::restore(Gate::Open { by: "force".into() });
            }
            Some(lock) => lock.gate.open("keeper".into())?,
        }
        Ok(())
    }
}

fn operate(id: &str, by_force: bool) -> Operate {
    Operate::new(id.parse().unwrap(), by_force)
}

#[tokio::test]
async fn a_move_that_no_transition_made_is_a_fault_and_is_not_saved() {
    let mut canal = Scenario::new(Canal, Registry::standard().command::<Operate>());
    canal.when(operate("one", false)).await.succeeded();

    let then = canal.when(operate("one", true)).await;
    let Err(Failure::Fault(fault)) = then.outcome() else { panic!("{:?}", then.outcome()) };
    assert!(fault.to_string().contains("from the shut that was loaded to this open"), "{fault}");

    canal.when(operate("one", false)).await.succeeded();
    assert_eq!(canal.aggregate::<Lock>(&"one".parse().unwrap()).gate.by(), Some("keeper"));
}

#[tokio::test]
async fn a_pasted_id_makes_no_look_alike() {
    let mut canal = Scenario::new(Canal, Registry::standard().command::<Operate>());
    canal.when(operate("\u{feff}one", false)).await.rejected("invalid_input");
}
