//! One line being typed.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
    Centre,
}

/// Display columns from `start` up to `end`.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub start: usize,
    pub end: usize,
}

pub fn width(text: &str) -> usize {
    text.chars().count()
}

impl Slot {
    pub fn width(self) -> usize {
        self.end - self.start
    }

    /// Where a text starts if it is aligned so.
    pub fn start_of(self, text: &str, align: Align) -> usize {
        match align {
            Align::Left => self.start,
            Align::Right => self.end.saturating_sub(width(text)),
            Align::Centre => (self.start + self.end).saturating_sub(width(text)) / 2,
        }
    }
}

#[derive(Default)]
pub struct Canvas(pub String);

impl Canvas {
    /// Types the text at this column, or so many blanks after what is there. Returns how far that pushed it.
    pub fn put(&mut self, column: usize, text: &str, apart: usize) -> usize {
        let used: usize = width(&self.0);
        let start: usize = column.max(if used == 0 { 0 } else { used + apart });
        if !text.is_empty() {
            self.0.extend([" ".repeat(start - used).as_str(), text]);
        }
        start - column
    }
}

pub fn placed(slot: Slot, text: &str, align: Align) -> String {
    " ".repeat(slot.start_of(text, align)) + text
}

/// The line with this character at each of the columns where it has a blank or nothing.
pub fn with_uprights(line: &str, columns: &[usize], upright: char, over: &[char]) -> String {
    let mut characters: Vec<char> = line.chars().collect();
    for &column in columns {
        characters.resize(characters.len().max(column + 1), ' ');
        if characters[column] == ' ' || over.contains(&characters[column]) {
            characters[column] = upright;
        }
    }
    characters.into_iter().collect()
}
