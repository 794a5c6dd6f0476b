use std::sync::Mutex;
use std::time::Duration;

use ladework_bus::middleware::{Authorize, Call, Handled, Next, Timeout};
use ladework_bus::testing::Scenario;
use ladework_bus::{Caller, Failure, Outcome, Registry};

use crate::library::{CountBooks, Dawdle, Library, TakeBooks, poetry, registry, shelf};

#[tokio::test]
async fn plain_functions_wrap_the_handler_and_the_first_is_outermost() {
    static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
    async fn outer(call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        SEEN.lock().unwrap().push(format!("before {}", call.name()));
        let outcome = next.run().await;
        SEEN.lock().unwrap().push(format!("after, ok: {}", outcome.is_ok()));
        outcome
    }
    async fn inner(call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        SEEN.lock()
            .unwrap()
            .push(format!("{} books", call.message::<TakeBooks>().unwrap().books()));
        next.run().await
    }
    let registry = registry().middleware(outer).middleware(inner);
    Scenario::new(Library, registry).given(shelf(1)).when(TakeBooks::new(poetry(), 2)).await;
    assert_eq!(*SEEN.lock().unwrap(), ["before TakeBooks", "2 books", "after, ok: false"]);
}

#[tokio::test]
async fn middleware_that_fails_after_the_handler_leaves_nothing_behind() {
    async fn regret(_: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        next.run().await?;
        Err(Failure::rejected("regretted", "on second thoughts, no"))
    }
    let mut library = Scenario::new(Library, registry().middleware(regret)).given(shelf(1));
    library.when(TakeBooks::new(poetry(), 1)).await.rejected("regretted");
    assert_eq!(library.aggregate(&poetry()).books(), 1);
}

#[tokio::test]
async fn a_policy_decides_per_caller_and_per_message() {
    let few_for_guests = Authorize::new(|call| {
        let books = call.message::<TakeBooks>().map_or(0, TakeBooks::books);
        books < 3 || call.caller().name() == Some("staff")
    });
    let library = Scenario::new(Library, registry().middleware(few_for_guests)).given(shelf(9));
    let mut library = library.by(Caller::read_write("guest"));
    library.when(TakeBooks::new(poetry(), 2)).await.succeeded();
    library.when(TakeBooks::new(poetry(), 3)).await.rejected("forbidden");
    library.by(Caller::read_write("staff")).when(TakeBooks::new(poetry(), 3)).await.succeeded();
}

#[tokio::test]
async fn a_read_only_caller_can_ask_but_not_send_even_without_middleware() {
    let library = Scenario::new(Library, Registry::empty()).given(shelf(1));
    let mut library = library.by(Caller::read_only("viewer"));
    library.when(TakeBooks::new(poetry(), 1)).await.rejected("forbidden");
    assert_eq!(library.ask(CountBooks::new(poetry())).await.unwrap(), 1);
}

#[tokio::test(start_paused = true)]
async fn a_handler_is_given_up_at_the_limit_for_its_message() {
    let mut library = Scenario::new(Library, registry());
    library.when(Dawdle::new(29)).await.succeeded();
    let fault = library.when(Dawdle::new(31)).await.outcome().clone().unwrap_err();
    assert_eq!(fault.to_string(), "Dawdle timed out after 30s");

    let patient = Timeout::default().except::<Dawdle>(Duration::from_mins(1));
    let mut library = Scenario::new(Library, Registry::empty().middleware(patient));
    library.when(Dawdle::new(31)).await.succeeded();
}
