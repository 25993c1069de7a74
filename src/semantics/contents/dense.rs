//! Known bytes stored flat, for the arrays of a long run. A field costs 32 bytes, and a byte here little more than one.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use crate::semantics::digest::Digest;

const PAGE_BYTES: usize = 1024;

/// The table of pages has an entry for every page below the highest, so offsets are limited.
pub const MAX_OFFSET: u64 = 1 << 28;

/// Some of the bytes at offsets below [`MAX_OFFSET`], in pages that states share until one writes.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dense {
    pages: Vec<Option<Rc<Page>>>,
}

/// What every write touches comes first, beside the count of references.
#[derive(Clone, Debug)]
#[repr(C)]
struct Page {
    digest: OnceCell<[u64; 2]>,
    /// Set only if all bytes are known. It spares an access the look at `known`, which may miss the cache.
    is_full: bool,
    /// A bit for each byte.
    known: [u64; PAGE_BYTES / 64],
    /// Zero where not known.
    bytes: [u8; PAGE_BYTES],
}

impl Page {
    fn byte(&self, index: usize) -> Option<u8> {
        (self.known[index / 64] >> (index % 64) & 1 == 1).then(|| self.bytes[index])
    }

    #[inline]
    fn learn(&mut self, word: usize, bits: u64) {
        self.known[word] |= bits;
        self.is_full = self.known[word] == u64::MAX && self.known == [u64::MAX; PAGE_BYTES / 64];
    }

    fn set(&mut self, index: usize, byte: Option<u8>) {
        self.digest.take();
        self.is_full &= byte.is_some();
        self.bytes[index] = byte.unwrap_or(0);
        let word = &mut self.known[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(byte.is_some()) << (index % 64);
    }
}

fn split(offset: u64) -> (usize, usize) {
    ((offset / PAGE_BYTES as u64) as usize, offset as usize % PAGE_BYTES)
}

/// The bits of `known` for a number, if it has at most eight bytes and they are in one word.
#[inline]
fn bits_for(index: usize, bytes: u8) -> Option<u64> {
    (bytes <= 8 && index % 64 + usize::from(bytes) <= 64).then(|| ((1 << bytes) - 1) << (index % 64))
}

impl Dense {
    pub fn weight(&self) -> usize {
        4 * self.pages.len()
    }

    pub fn byte(&self, offset: u64) -> Option<u8> {
        let (page, index) = split(offset);
        self.page(page)?.byte(index)
    }

    /// Where the bytes from the start of a range first differ from the first one, known or not; or else the range's end.
    pub fn end_of_run(&self, range: Range<u64>) -> u64 {
        let (first, mut offset) = (self.byte(range.start), range.start);
        while offset < range.end {
            let (page, index) = split(offset);
            offset += match self.page(page) {
                Some(page) if page.byte(index) == first => 1,
                None if first.is_none() && page >= self.pages.len() => break,
                None if first.is_none() => (PAGE_BYTES - index) as u64,
                _ => return offset,
            };
        }
        range.end
    }

    /// A little-endian number, if all its bytes are known and it is quick to read.
    #[inline(always)]
    pub fn number(&self, offset: u64, bytes: u8) -> Option<u64> {
        let (page, index) = split(offset);
        let (page, bits) = (self.page(page)?, bits_for(index, bytes)?);
        if !page.is_full && page.known[index / 64] & bits != bits {
            return None;
        }
        let from = &page.bytes[index..];
        Some(match bytes {
            1 => from[0].into(),
            4 => u32::from_le_bytes(*from.first_chunk()?).into(),
            8 => u64::from_le_bytes(*from.first_chunk()?),
            _ => from[..bytes.into()].iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)),
        })
    }

    /// Stores a number of at most eight bytes, which ends below [`MAX_OFFSET`]. A new page starts with the byte that
    /// `filling` gives for its offsets, if there is one.
    #[inline(always)]
    pub fn set_number(&mut self, offset: u64, bytes: u8, number: u64, filling: impl Fn(Range<u64>) -> Option<u8>) {
        let ((page, index), digits) = (split(offset), number.to_le_bytes());
        let Some(bits) = bits_for(index, bytes) else {
            return self.set_bytes(offset, &digits[..bytes.into()]);
        };
        let page = match self.pages.get_mut(page) {
            Some(Some(page)) => Rc::make_mut(page),
            _ => self.add_page(page, filling(offset - index as u64..offset + (PAGE_BYTES - index) as u64)),
        };
        page.digest.take();
        if !page.is_full && page.known[index / 64] & bits != bits {
            page.learn(index / 64, bits);
        }
        match bytes {
            1 => page.bytes[index] = digits[0],
            4 => page.bytes[index..index + 4].copy_from_slice(&digits[..4]),
            8 => page.bytes[index..index + 8].copy_from_slice(&digits),
            _ => page.bytes[index..][..bytes.into()].copy_from_slice(&digits[..bytes.into()]),
        }
    }

    #[cold]
    fn set_bytes(&mut self, start: u64, bytes: &[u8]) {
        (start..).zip(bytes).for_each(|(offset, &byte)| self.set_byte(offset, byte));
    }

    pub fn set_byte(&mut self, offset: u64, byte: u8) {
        let (page, index) = split(offset);
        match self.pages.get_mut(page) {
            Some(Some(page)) => Rc::make_mut(page),
            _ => self.add_page(page, None),
        }
        .set(index, Some(byte));
    }

    /// Forgets the bytes of a range.
    pub fn clear(&mut self, range: Range<u64>) {
        let (mut offset, end) = (range.start, range.end.min((self.pages.len() * PAGE_BYTES) as u64));
        while offset < end {
            let (page, first) = split(offset);
            let count = (PAGE_BYTES - first).min((end - offset) as usize);
            match &mut self.pages[page] {
                slot if count == PAGE_BYTES => *slot = None,
                Some(page) => {
                    let page = Rc::make_mut(page);
                    (first..first + count).for_each(|index| page.set(index, None));
                }
                None => {}
            }
            offset += count as u64;
        }
    }

    #[inline(always)]
    fn page(&self, page: usize) -> Option<&Page> {
        self.pages.get(page)?.as_deref()
    }

    #[cold]
    fn add_page(&mut self, page: usize, filling: Option<u8>) -> &mut Page {
        self.pages.resize(self.pages.len().max(page + 1), None);
        let (is_full, bytes) = (filling.is_some(), [filling.unwrap_or(0); PAGE_BYTES]);
        let known = [if is_full { u64::MAX } else { 0 }; PAGE_BYTES / 64];
        Rc::make_mut(self.pages[page].insert(Rc::new(Page { digest: OnceCell::new(), is_full, known, bytes })))
    }
}

impl Hash for Page {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let digest = self.digest.get_or_init(|| {
            let words = self.bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).chain(self.known);
            let digest = words.fold(&mut Digest::default(), |digest, word| digest.add(word)).value();
            [digest as u64, (digest >> 64) as u64]
        });
        digest.iter().for_each(|&half| hasher.write_u64(half));
    }
}

impl Ord for Page {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.known, &self.bytes).cmp(&(&other.known, &other.bytes))
    }
}

impl PartialOrd for Page {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Page {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Page {}
