//! Seeded choices.

pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.u32(..limit.max(1) as u32) as usize
    }

    /// Both ends are included.
    pub fn range(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most.saturating_sub(least) + 1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One of the entries of a list that bars divide.
    pub fn of(&mut self, list: &'static str) -> &'static str {
        list.split('|')
            .nth(self.below(list.split('|').count()))
            .unwrap_or(list)
    }

    /// A number of up to this many digits, with each length about as likely.
    pub fn number(&mut self, digits: usize) -> usize {
        let length: u32 = self.range(digits.saturating_sub(2).max(1), digits) as u32;
        self.range(
            if length == 1 {
                0
            } else {
                10usize.pow(length - 1)
            },
            10usize.pow(length) - 1,
        )
    }
}
