//! Catches Ctrl-C, and a request to terminate.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Whether a signal has come, and whether one is to end the command as usual.
static FLAGS: LazyLock<[Arc<AtomicBool>; 2]> = LazyLock::new(|| {
    let [has_come, is_fatal] = [Arc::<AtomicBool>::default(), Arc::default()];
    for signal in [SIGINT, SIGTERM] {
        // Where a signal cannot be caught, it ends the command.
        let _ = flag::register_conditional_default(signal, is_fatal.clone());
        let _ = flag::register(signal, has_come.clone());
    }
    [has_come, is_fatal]
});

/// While this lives, the signals are noted and do nothing else.
pub(super) struct Signals(());

impl Signals {
    pub(super) fn catch() -> Self {
        FLAGS[1].store(false, Ordering::SeqCst);
        Self(())
    }

    /// Whether one has come since the last time.
    pub(super) fn take(&self) -> bool {
        FLAGS[0].swap(false, Ordering::SeqCst)
    }

    /// Leaves a signal that was taken to the next who asks.
    pub(super) fn put_back(&self) {
        FLAGS[0].store(true, Ordering::SeqCst);
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        FLAGS[1].store(true, Ordering::SeqCst);
    }
}
