//! Lets loads of one aggregate each share a read, as commits share a transaction.

use std::sync::{Mutex, PoisonError};

use ladework_bus::ports::Loaded;
use tokio::sync::{Semaphore, oneshot};

use crate::Error;

pub(super) struct Gathering<Key> {
    waiting: Mutex<Vec<(Key, oneshot::Sender<Loaded>)>>,
    /// One read at a time: two would each be half as large, and cost the server nearly twice as much.
    turn: Semaphore,
}

impl<Key: Clone> Gathering<Key> {
    pub(super) fn new() -> Self {
        Self { waiting: Mutex::default(), turn: Semaphore::new(1) }
    }

    /// Whoever gets the turn reads for all that are waiting, so a lone load waits for nothing. A read
    /// begins after each of its loads was asked for, and is as fresh as one of their own.
    pub(super) async fn load<Reading>(
        &self,
        key: &Key,
        read: impl Fn(Vec<Key>) -> Reading,
    ) -> Loaded
    where
        Reading: Future<Output = Result<Vec<Loaded>, Error>>,
    {
        let waiting = || self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let (reply, mut answer) = oneshot::channel();
            waiting().push((key.clone(), reply));
            let answer = tokio::select! {
                biased;
                answer = &mut answer => answer,
                turn = self.turn.acquire() => {
                    let (keys, replies): (Vec<_>, Vec<_>) = waiting().drain(..).unzip();
                    if !keys.is_empty() {
                        let failed = |error: Error| vec![Err(error.into()); replies.len()];
                        let found = read(keys).await.unwrap_or_else(failed);
                        // Some may have stopped waiting.
                        replies.into_iter().zip(found).for_each(|(to, one)| drop(to.send(one)));
                    }
                    drop(turn);
                    answer.await
                }
            };
            // There is no answer if the one that was reading has been cancelled.
            if let Ok(loaded) = answer {
                return loaded;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::future::pending;

    use super::*;

    #[tokio::test]
    async fn loads_that_wait_share_a_read_and_outlive_a_reader_that_is_cancelled() {
        let (gathering, reads) = (Gathering::new(), RefCell::new(Vec::new()));
        let read = |keys: Vec<&'static str>| {
            reads.borrow_mut().push(keys.concat());
            async move {
                match keys[0] {
                    "a" => tokio::task::yield_now().await,
                    "b" => pending().await,
                    _ => {}
                }
                Ok(vec![Ok(None); keys.len()])
            }
        };
        let load = |key| gathering.load(key, read);
        let cancelled = tokio::time::timeout(std::time::Duration::from_millis(20), load(&"b"));
        let (_, cancelled, last) = tokio::join!(biased; load(&"a"), cancelled, load(&"c"));
        assert!(cancelled.is_err() && last.is_ok());
        assert_eq!(*reads.borrow(), ["a", "bc", "c"]);
    }
}
