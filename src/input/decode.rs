//! Turns bytes into UTF-8.

use encoding_rs::{DecoderResult, WINDOWS_1252};

use super::encoding::{Scheme, utf32_character};
use super::sniff;

/// Decodes a stream whose encoding is known from its start.
pub(super) enum Transcoder {
    Web(encoding_rs::Decoder),
    Page(Vec<char>),
    /// With the bytes of a code unit that has not all come.
    Utf32 {
        is_big_endian: bool,
        partial: Vec<u8>,
    },
}

impl Transcoder {
    pub fn new(scheme: Scheme) -> Self {
        match scheme {
            Scheme::Web(encoding) => Self::Web(encoding.new_decoder_without_bom_handling()),
            Scheme::Page(page) => Self::Page(page.table()),
            Scheme::Utf32 { is_big_endian } => Self::Utf32 {
                is_big_endian,
                partial: Vec::new(),
            },
        }
    }

    /// ISO 8859-1 proper, with its upper control codes.
    pub fn latin1() -> Self {
        Self::Page((0..=u8::MAX).map(char::from).collect())
    }

    /// Appends the text of `bytes`, and tells whether all of them were valid.
    pub fn decode(&mut self, mut bytes: &[u8], last: bool, text: &mut String) -> bool {
        let decoder: &mut encoding_rs::Decoder = match self {
            Self::Web(decoder) => decoder,
            Self::Page(table) => {
                text.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
                return true;
            }
            Self::Utf32 {
                is_big_endian,
                partial,
            } => {
                partial.extend(bytes);
                let (units, rest): (&[[u8; 4]], &[u8]) = partial.as_chunks();
                let mut valid: bool = !last || rest.is_empty();
                text.extend(units.iter().map(|&unit| {
                    utf32_character(unit, *is_big_endian).unwrap_or_else(|| {
                        valid = false;
                        char::REPLACEMENT_CHARACTER
                    })
                }));
                *partial = rest.to_vec();
                return valid;
            }
        };
        let mut valid: bool = true;
        // A small piece at a time: the decoder touches all the spare room that it is given.
        let mut piece: String = String::with_capacity(4096);
        loop {
            let (result, read) =
                decoder.decode_to_string_without_replacement(bytes, &mut piece, last);
            text.push_str(&piece);
            piece.clear();
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return valid,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => {
                    text.push(char::REPLACEMENT_CHARACTER);
                    valid = false;
                }
            }
        }
    }
}

/// Decodes whole lines as UTF-8 until some are not, then guesses once what they are.
#[derive(Default)]
pub(super) struct Guesser {
    seen_multibyte: bool,
    guess: Option<Guess>,
    /// Whether some bytes fitted no character of the guessed encoding.
    pub damaged: bool,
}

#[derive(Clone, Copy)]
enum Guess {
    /// UTF-8 with a few bytes that an old editor left.
    Strays,
    Legacy(Scheme),
}

impl Guesser {
    /// Makes the guess from a sample that is not all UTF-8, and describes it.
    pub fn decide(&mut self, sample: &[u8]) -> String {
        let (mut multibyte, mut strays): (usize, usize) = (0, 0);
        for chunk in sample.utf8_chunks() {
            multibyte += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            strays += chunk.invalid().len();
        }
        let mostly_utf8: bool = multibyte >= strays || self.seen_multibyte;
        let guess: Guess = if mostly_utf8 {
            Guess::Strays
        } else {
            Guess::Legacy(sniff::legacy(sample))
        };
        self.guess = Some(guess);
        match guess {
            Guess::Strays => "UTF-8, with its stray bytes as windows-1252".into(),
            Guess::Legacy(scheme) => scheme.to_string(),
        }
    }

    /// The text of whole lines, or the bytes back if a guess must be made first.
    pub fn decode(&mut self, bytes: Vec<u8>) -> Result<String, Vec<u8>> {
        let Some(guess) = self.guess else {
            let text: String = String::from_utf8(bytes).map_err(|error| error.into_bytes())?;
            self.seen_multibyte = self.seen_multibyte || !text.is_ascii();
            return Ok(text);
        };
        let mut text: String = String::with_capacity(bytes.len());
        match guess {
            Guess::Strays => {
                for chunk in bytes.utf8_chunks() {
                    text.push_str(chunk.valid());
                    text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
                }
            }
            Guess::Legacy(Scheme::Web(encoding)) if encoding == WINDOWS_1252 => {
                // Western text is never UTF-8 by chance, so a line that is valid is UTF-8.
                for line in bytes.split_inclusive(|&byte| byte == b'\n') {
                    match str::from_utf8(line) {
                        Ok(valid) => text.push_str(valid),
                        Err(_) => text.push_str(&encoding.decode_without_bom_handling(line).0),
                    }
                }
            }
            Guess::Legacy(scheme) => {
                self.damaged |= !Transcoder::new(scheme).decode(&bytes, true, &mut text)
            }
        }
        Ok(text)
    }
}
