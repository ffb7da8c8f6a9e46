//! The progress bar of a long run.

use std::cell::{Cell, OnceCell};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tabdetect::Input;

/// A run that ends sooner shows no bar.
const DELAY: Duration = Duration::from_secs(1);

pub struct Progress {
    /// When the run began, if a bar may be shown.
    started: Option<Instant>,
    total: Option<u64>,
    read: Cell<u64>,
    bar: OnceCell<ProgressBar>,
}

impl Progress {
    pub fn new(inputs: &[Input], is_wanted: bool) -> Self {
        // Output piped to a pager or a filter ends up on the terminal all the same, but that cannot be known.
        let is_shown: bool = is_wanted && io::stderr().is_terminal();
        let total: Option<u64> = if is_shown {
            inputs.iter().map(Input::size).sum()
        } else {
            None
        };
        Self {
            started: is_shown.then(Instant::now),
            total,
            read: Cell::new(0),
            bar: OnceCell::new(),
        }
    }

    pub fn advance(&self, bytes: u64) {
        self.read.set(self.read.get() + bytes);
        if self
            .started
            .is_some_and(|started| started.elapsed() >= DELAY)
        {
            self.bar
                .get_or_init(|| self.start())
                .set_position(self.read.get());
        }
    }

    /// Writes a line to standard error without garbling the bar.
    pub fn tell(&self, message: &str) {
        match self.bar.get() {
            Some(bar) => bar.suspend(|| super::tell(message)),
            None => super::tell(message),
        }
    }

    fn start(&self) -> ProgressBar {
        let (bar, template): (ProgressBar, &str) = match self.total {
            Some(total) => (
                ProgressBar::new(total),
                "{wide_bar} {bytes}/{total_bytes}, {eta} left",
            ),
            None => (ProgressBar::new_spinner(), "{spinner} {bytes} read"),
        };
        let style: ProgressStyle =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar: ProgressBar = bar
            .with_style(style)
            .with_position(self.read.get())
            .with_finish(ProgressFinish::AndClear);
        bar.reset_eta();
        bar
    }
}
