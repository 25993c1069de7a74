//! Source files and positions in them.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::io::Read;
use std::num::NonZeroU32;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::id::{IdVec, id_type};

id_type! {
    /// A file that was read. The first of the program is [`FileId::PROGRAM`].
    FileId
}

impl FileId {
    pub const PROGRAM: Self = Self(0);
}

/// A position in a file as it is on disk: line markers and `#line` do not move it.
/// Lines and columns start at 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
    pub in_macro: InMacro,
}

impl Location {
    pub fn new(file: FileId, line: u32, column: u32) -> Self {
        Self { file, line, column, in_macro: InMacro(None) }
    }
}

/// For what a macro expands to, where it is written in the macro's body. Comparisons of locations ignore it.
#[derive(Clone, Copy, Debug)]
pub struct InMacro(Option<NonZeroU32>);

impl PartialEq for InMacro {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for InMacro {}

impl PartialOrd for InMacro {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for InMacro {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for InMacro {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// The positions that [`InMacro`] refers to.
#[derive(Debug, Default)]
pub struct MacroBodies(Vec<Location>);

impl MacroBodies {
    pub fn add(&mut self, written: Location) -> InMacro {
        self.0.push(written);
        InMacro(u32::try_from(self.0.len()).ok().and_then(NonZeroU32::new))
    }

    pub fn find(&self, location: Location) -> Option<Location> {
        location.in_macro.0.map(|number| self.0[number.get() as usize - 1])
    }
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user or an `#include` named it. An embedded header is `<name.h>`.
    pub path: PathBuf,
    /// Decoded, without a byte-order mark, with `\n` for every line end.
    pub text: String,
    /// From the name to the closing parenthesis of each use of a macro with arguments. Witnesses avoid the inside.
    pub macro_uses: Vec<Range<Location>>,
    /// Not the user's: a header of the system or one of Weald's own files.
    pub is_foreign: bool,
}

impl SourceFile {
    pub fn new(path: PathBuf, text: String) -> Self {
        Self { path, text, macro_uses: Vec::new(), is_foreign: false }
    }

    /// Whether it is on no disk, as a built-in header is.
    pub fn is_built_in(&self) -> bool {
        let name = self.path.as_os_str().as_encoded_bytes();
        name.starts_with(b"<") && name.ends_with(b">")
    }
}

pub type Sources = IdVec<FileId, SourceFile>;

/// Why input cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    pub path: PathBuf,
    /// Line and column, where the cause has a place.
    pub position: Option<(u32, u32)>,
    pub message: String,
}

impl std::fmt::Display for InputError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for InputError {}

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: u64 = 16 << 20;

/// Reads a file of at most [`MAX_FILE_BYTES`].
pub fn read(path: &Path) -> Result<Vec<u8>, InputError> {
    let error = |message| InputError { path: path.to_owned(), position: None, message };
    let unreadable = |cause: std::io::Error| error(format!("cannot read the file: {cause}"));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let expected = file.metadata().map_or(0, |metadata| metadata.len().min(MAX_FILE_BYTES));
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(error(format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Latin-1, drops a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes)?,
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => text.to_owned(),
            Err(_) => rest.iter().copied().map(char::from).collect(),
        },
    };
    if text.contains('\0') {
        return Err(BINARY.to_owned());
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

const BINARY: &str = "the file is binary, not text";

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    if !rest.is_empty() {
        return Err("the file ends in the middle of a UTF-16 character".to_owned());
    }
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| BINARY.to_owned())
}

/// An error that concerns a file as a whole.
pub fn refusal(path: &Path, message: impl Into<String>) -> InputError {
    InputError { path: path.to_owned(), position: None, message: message.into() }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for bytes in [
            "a; //é\nb\n".as_bytes().to_vec(),
            "\u{feff}a; //é\r\nb\r".as_bytes().to_vec(),
            b"a; //\xe9\nb\n".to_vec(),
            utf16("\u{feff}a; //é\r\nb\r\n", u16::to_le_bytes),
            utf16("\u{feff}a; //é\nb\n", u16::to_be_bytes),
            utf16("a; //é\nb\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Ok("a; //é\nb\n"));
        }
    }

    #[test]
    fn binary_and_truncated_files_are_refused() {
        assert!(decode(b"\x7fELF\x02\x01\x01\0\0\0").unwrap_err().contains("binary"));
        assert!(decode(b"\xff\xfea\0b").unwrap_err().contains("UTF-16"));
    }
}
