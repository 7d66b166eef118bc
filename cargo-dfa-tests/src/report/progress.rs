//! The progress bar.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dfa_faults_core::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::shell::Shell;
use crate::text::printable;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// Does `work`. If that lasts over a second on a terminal, a bar shows the progress it reports.
pub(crate) fn with_bar<T>(
    name: &str,
    shell: &Shell,
    work: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> T,
) -> T {
    if shell.is_quiet() || !stderr().is_terminal() {
        return work(&|_| {});
    }
    let bar = &ProgressBar::hidden()
        .with_style(style())
        .with_prefix("Preparing")
        .with_message(printable(name));
    bar.set_length(1);
    thread::scope(|scope| {
        // Dropping the sender, by returning or by a panic, is what stops the bar.
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let outlasts = |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let mut wait = DELAY;
            while outlasts(std::mem::replace(&mut wait, TICK)) {
                // While the shell is held, the terminal belongs to an earlier machine.
                if bar.is_hidden() && !shell.is_held() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.tick();
            }
            bar.finish_and_clear();
        });
        work(&|progress| {
            bar.set_prefix(progress.stage);
            bar.set_length(progress.total);
            bar.set_position(progress.done);
        })
    })
}

fn style() -> ProgressStyle {
    let colour = match anstream::AutoStream::choice(&stderr()) {
        anstream::ColorChoice::Never => "",
        _ => ".cyan.bold",
    };
    let template = format!("{{prefix:>12{colour}}} [{{bar:27}}] {{percent:>3}}% {{wide_msg}}");
    ProgressStyle::with_template(&template)
        .expect("the template is valid")
        .progress_chars("=> ")
}
