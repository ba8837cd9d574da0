//! One progress bar on stderr, which appears once a command has run for two seconds.
//!
//! The libraries report how far they are as `tracing` events with the target `progress` and the
//! fields `done` and `total`. Without any, the bar shows only the elapsed time.

use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tracing::field::{Field, Visit};
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

pub const TARGET: &str = "progress";
const DELAY: Duration = Duration::from_secs(2);

static BAR: LazyLock<ProgressBar> =
    LazyLock::new(|| ProgressBar::hidden().with_style(style("{spinner} {elapsed} {wide_msg}")));

/// The style of a bar that follows `template` and uses no colour.
fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template)
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ")
        .tick_chars(r"|/-\ ")
}

/// Starts the delay after which the bar appears. Nothing is ever drawn unless stderr is a terminal.
pub fn start() {
    LazyLock::force(&BAR);
    // Without a thread to spare, there is just no bar.
    _ = std::thread::Builder::new().spawn(|| {
        std::thread::sleep(DELAY);
        if !BAR.is_finished() {
            BAR.set_draw_target(ProgressDrawTarget::stderr());
            BAR.enable_steady_tick(Duration::from_millis(200));
        }
    });
}

/// The bar, for a command that counts its own progress from 0 to `length`.
pub fn bar(length: u64) -> &'static ProgressBar {
    if BAR.length().is_none() {
        BAR.set_style(style("[{bar:24}] {percent:>3}% {elapsed} {wide_msg}"));
    }
    BAR.set_length(length);
    &BAR
}

/// Takes the bar away while `print` writes to the terminal.
pub fn suspend(print: impl FnOnce()) {
    BAR.suspend(print);
}

/// Takes the bar away for good.
pub fn finish() {
    if !BAR.is_finished() {
        BAR.finish_and_clear();
    }
}

/// The two fields of a `progress` event.
#[derive(Default)]
struct Position {
    done: u64,
    total: u64,
}

impl Visit for Position {
    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "done" => self.done = value,
            _ => self.total = value,
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn std::fmt::Debug) {}
}

/// A `tracing` layer that moves the bar whenever a library reports its progress.
pub struct Follower;

impl<S: Subscriber> Layer<S> for Follower {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut position = Position::default();
        event.record(&mut position);
        // A pipe has no size.
        if position.total > 0 {
            bar(position.total).set_position(position.done);
        }
    }
}
