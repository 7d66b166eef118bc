//! Works on several machines at once, and reports as if they had been taken in turn.

use std::panic::resume_unwind;
use std::sync::{Mutex, mpsc};
use std::thread;

use crate::error::{Error, Result};
use crate::report::shell::Shell;

/// As much as a main thread has, so that work does not fail for being moved off it.
const STACK_BYTES: usize = 8 << 20;

/// The result of `work` for each of `items`, in order, or else the first error.
///
/// What the work on an item says is held back until all before it are done. After an error no more
/// work starts, and nothing is said of the later items.
pub(super) fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    shell: &Shell,
    work: impl Fn(I, &Shell) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    map_on(rayon::current_num_threads(), items, shell, work)
}

fn map_on<I: Send, T: Send>(
    threads: usize,
    items: impl IntoIterator<Item = I>,
    shell: &Shell,
    work: impl Fn(I, &Shell) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let items = Vec::from_iter(items);
    let threads = threads.min(items.len());
    if threads < 2 {
        return items.into_iter().map(|item| work(item, shell)).collect();
    }
    let shells: Vec<Shell> = items.iter().map(|_| shell.held()).collect();
    let (senders, receivers): (Vec<_>, Vec<_>) = items.iter().map(|_| mpsc::channel()).unzip();
    let queue = Mutex::new(items.into_iter().zip(&shells).zip(senders));
    let next = || queue.lock().ok()?.next();
    let serve = || {
        while let Some(((item, shell), sender)) = next() {
            let result = work(item, shell);
            if result.is_err() {
                while next().is_some() {}
            }
            // After an earlier error, nobody is waiting for it.
            let _ = sender.send(result);
        }
    };
    // These are not rayon's threads: one of those, while it waits within the engine, would take up
    // another machine, and its own could not end before that one.
    thread::scope(|scope| {
        let builder = || thread::Builder::new().stack_size(STACK_BYTES);
        let workers = (0..threads).map(|_| builder().spawn_scoped(scope, serve));
        let workers: Vec<_> = (workers.collect::<std::io::Result<_>>())
            .map_err(|error| Error::failure(error).context("cannot start a thread"))?;
        // Only a panic leaves an item without a result before the first error.
        let in_order = shells.iter().zip(receivers).map_while(|(shell, result)| {
            shell.release();
            result.recv().ok()
        });
        let results = in_order.collect();
        while next().is_some() {}
        for worker in workers {
            worker.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
        results
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn items_are_worked_on_at_once_and_come_back_in_order() {
        // The first can end only when the other thread has done the rest.
        let last_has_started = Barrier::new(2);
        let results = map_on(2, 0..4, &Shell::silent(), |item, _| {
            if item == 0 || item == 3 {
                last_has_started.wait();
            }
            Ok(item * 10)
        });
        assert_eq!(results.unwrap(), [0, 10, 20, 30]);
    }

    #[test]
    fn the_error_is_that_of_the_first_item_and_no_later_one_starts() {
        let both_have_started = Barrier::new(2);
        let results = map_on(2, 0..4, &Shell::silent(), |item, _| -> Result<()> {
            assert!(item < 2);
            both_have_started.wait();
            Err(Error::usage(item))
        });
        assert_eq!(results.unwrap_err().to_string(), "0");
    }

    #[test]
    #[should_panic = "item 1"]
    fn a_panic_is_passed_on() {
        let _ = map_on(2, 0..4, &Shell::silent(), |item, _| {
            assert!(item != 1, "item {item}");
            Ok(())
        });
    }
}
