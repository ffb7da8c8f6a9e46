//! What the user should be told about columns, each thing once.

use std::collections::HashSet;

use crate::table::Head;

/// More distinct notes than this are noise, and would take unbounded memory to tell apart.
const MAX_NOTES: usize = 100;

#[derive(Default)]
pub(super) struct Notes {
    told: HashSet<String>,
    pub waiting: Vec<String>,
}

impl Notes {
    /// Notes that differ only in the cell that they quote count as one.
    pub fn add(&mut self, head: &Head, message: String) {
        let gist: &str = match message.split_once('"') {
            Some((gist, _)) if message.contains("\" on line ") => gist,
            _ => &message,
        };
        if self.told.len() <= MAX_NOTES && self.told.insert(format!("{}: {gist}", head.file)) {
            self.waiting.push(if self.told.len() > MAX_NOTES {
                "further notes on columns are left out".into()
            } else {
                format!("{}: table {}: {message}", head.file, head.index)
            });
        }
    }
}
