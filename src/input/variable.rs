//! IBM variable-length records: each follows a descriptor word that gives its length.

/// The size of a record or block descriptor word.
const WORD: usize = 4;
/// The third byte of the descriptor of a record's first or middle segment has this bit.
const GOES_ON: u8 = 1;
/// Fewer descriptors than this could be chance.
const MIN_DESCRIPTORS: usize = 2;

/// Takes the descriptors out of a stream, and puts a line feed after each record.
#[derive(Clone)]
pub(super) struct Variable {
    /// Whether block descriptors stand before groups of records.
    is_blocked: bool,
    /// Whether lengths include the descriptor, as IBM's do and some COBOL compilers' do not.
    counts_itself: bool,
    pub line_feed: &'static [u8],
    /// The bytes of a record or descriptor that has not all come.
    pending: Vec<u8>,
    left_in_block: usize,
    offset: u64,
    descriptors: usize,
}

impl Variable {
    fn new(is_blocked: bool, counts_itself: bool) -> Self {
        Self {
            is_blocked,
            counts_itself,
            line_feed: b"",
            pending: Vec::new(),
            left_in_block: 0,
            offset: 0,
            descriptors: 0,
        }
    }

    /// The form of the records that an input starts with, and their data.
    pub fn recognize(head: &[u8], is_asked: bool) -> Option<(Self, Vec<u8>)> {
        let forms = [(true, true), (false, true), (false, false)];
        let found = forms.into_iter().find_map(|(is_blocked, counts_itself)| {
            let form: Self = Self::new(is_blocked, counts_itself);
            let mut trial: Self = form.clone();
            let (data, fault): (Vec<u8>, Option<String>) = trial.separate(head, false);
            let is_text: bool = data.iter().filter(|&&byte| byte == 0).count() * 2 < data.len();
            (fault.is_none() && trial.descriptors >= MIN_DESCRIPTORS && is_text)
                .then_some((form, data))
        });
        found.or_else(|| {
            is_asked.then(|| {
                (
                    Self::new(false, true),
                    head.get(WORD..).unwrap_or_default().to_vec(),
                )
            })
        })
    }

    /// The lines of the records that these bytes complete, and the fault that ends them, if any.
    pub fn separate(&mut self, bytes: &[u8], is_last: bool) -> (Vec<u8>, Option<String>) {
        let mut pending: Vec<u8> = std::mem::take(&mut self.pending);
        pending.extend(bytes);
        let (mut rest, mut lines): (&[u8], Vec<u8>) = (&pending, Vec::with_capacity(pending.len()));
        while let Some(&word) = rest.first_chunk::<WORD>() {
            let taken: usize = match self.take(word, rest, &mut lines) {
                Ok(Some(taken)) => taken,
                Ok(None) => break,
                Err(fault) => return (lines, Some(fault)),
            };
            rest = &rest[taken..];
            self.offset += taken as u64;
        }
        let is_cut: bool = is_last
            && (self.left_in_block > 0 || rest.iter().any(|byte| !b"\0\x1a".contains(byte)));
        self.pending = rest.to_vec();
        let fault = || {
            format!(
                "is cut short in the variable-length record at byte {}",
                self.offset
            )
        };
        (lines, is_cut.then(fault))
    }

    /// Reads what the descriptor at the start of `rest` describes, if it has all come, and gives its size.
    fn take(
        &mut self,
        word: [u8; WORD],
        rest: &[u8],
        lines: &mut Vec<u8>,
    ) -> Result<Option<usize>, String> {
        let fault = || {
            format!(
                "has no valid descriptor of a variable-length record at byte {}",
                self.offset
            )
        };
        let stated: usize = u16::from_be_bytes([word[0], word[1]]).into();
        if word == [0; WORD] && self.counts_itself && self.left_in_block == 0 {
            // Tapes pad their last block with zeros.
            return Ok(Some(WORD));
        }
        if self.is_blocked && self.left_in_block == 0 {
            let length: usize = match word {
                [0x80..=0xff, ..] => (u32::from_be_bytes(word) & !(1 << 31)) as usize,
                [_, _, 0, 0] => stated,
                _ => 0,
            };
            self.left_in_block = length.checked_sub(WORD).ok_or_else(fault)?;
            return Ok(Some(WORD));
        }
        let length: usize = stated + if self.counts_itself { 0 } else { WORD };
        if length < WORD
            || word[2] > 3
            || word[3] != 0
            || (self.is_blocked && length > self.left_in_block)
        {
            return Err(fault());
        }
        let Some(data) = rest.get(WORD..length) else {
            return Ok(None);
        };
        lines.extend(data);
        if word[2] & GOES_ON == 0 {
            lines.extend(self.line_feed);
        }
        self.left_in_block = self.left_in_block.saturating_sub(length);
        self.descriptors += 1;
        Ok(Some(length))
    }
}
