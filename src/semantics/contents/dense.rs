//! Known bytes stored flat, for the arrays of a long run. A field costs 32 bytes, and a byte here little more than one.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use crate::semantics::digest::Digest;
use crate::semantics::sharing::unshared;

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
}

fn split(offset: u64) -> (usize, usize) {
    ((offset / PAGE_BYTES as u64) as usize, offset as usize % PAGE_BYTES)
}

/// Cuts a range at the multiples of a unit. Gives the number of each unit, and the part of it that is covered.
fn cut(range: Range<usize>, unit: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    let numbers = if range.is_empty() { 0..0 } else { range.start / unit..range.end.div_ceil(unit) };
    numbers.map(move |number| (number, range.start.saturating_sub(number * unit)..unit.min(range.end - number * unit)))
}

fn by_pages(range: Range<u64>) -> impl Iterator<Item = (usize, Range<usize>)> {
    cut(range.start as usize..range.end as usize, PAGE_BYTES)
}

/// The words of `known` for some of a page's bytes, each with their bits.
fn words(indices: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    cut(indices, 64).map(|(word, bits)| (word, u64::MAX >> (64 - bits.len()) << bits.start))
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

    /// Where the bytes from the start of a range stop being all known or all unknown; or else the range's end.
    pub fn end_of_stretch(&self, range: Range<u64>) -> u64 {
        let (is_known, mut offset) = (self.byte(range.start).is_some(), range.start);
        while offset < range.end {
            let (page, index) = split(offset);
            offset += match self.page(page) {
                Some(page) => {
                    let word = page.known[index / 64];
                    match (if is_known { !word } else { word }) >> (index % 64) {
                        0 => 64 - offset % 64,
                        others => return range.end.min(offset + u64::from(others.trailing_zeros())),
                    }
                }
                None if is_known => return offset,
                None if page >= self.pages.len() => break,
                None => (PAGE_BYTES - index) as u64,
            };
        }
        range.end
    }

    /// Bytes that are all known.
    pub fn read(&self, range: Range<u64>) -> Vec<u8> {
        let mut bytes = Vec::with_capacity((range.end - range.start) as usize);
        for (page, indices) in by_pages(range) {
            bytes.extend_from_slice(&self.page(page).expect("a known byte has its page").bytes[indices]);
        }
        bytes
    }

    /// Stores bytes that end below [`MAX_OFFSET`].
    pub fn write(&mut self, start: u64, mut bytes: &[u8]) {
        for (page, indices) in by_pages(start..start + bytes.len() as u64) {
            let page = self.page_mut(page, || None);
            let (here, rest) = bytes.split_at(indices.len());
            page.bytes[indices.clone()].copy_from_slice(here);
            words(indices).for_each(|(word, bits)| page.learn(word, bits));
            bytes = rest;
        }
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
            return self.write(offset, &digits[..bytes.into()]);
        };
        let page = self.page_mut(page, || filling(offset - index as u64..offset + (PAGE_BYTES - index) as u64));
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

    /// Forgets the bytes of a range.
    pub fn clear(&mut self, range: Range<u64>) {
        for (page, indices) in by_pages(range.start..range.end.min((self.pages.len() * PAGE_BYTES) as u64)) {
            if indices.len() == PAGE_BYTES {
                self.pages[page] = None;
            } else if self.page(page).is_some() {
                let page = self.page_mut(page, || None);
                page.is_full = false;
                page.bytes[indices.clone()].fill(0);
                words(indices).for_each(|(word, bits)| page.known[word] &= !bits);
            }
        }
    }

    /// A page that is about to change. A new one starts with the byte that `filling` gives, if any.
    #[inline(always)]
    fn page_mut(&mut self, page: usize, filling: impl FnOnce() -> Option<u8>) -> &mut Page {
        if self.page(page).is_none() {
            self.add_page(page, filling());
        }
        let page = unshared(self.pages[page].as_mut().expect("the page has just been added"));
        page.digest.take();
        page
    }

    #[inline(always)]
    fn page(&self, page: usize) -> Option<&Page> {
        self.pages.get(page)?.as_deref()
    }

    #[cold]
    fn add_page(&mut self, page: usize, filling: Option<u8>) {
        self.pages.resize(self.pages.len().max(page + 1), None);
        let (is_full, bytes) = (filling.is_some(), [filling.unwrap_or(0); PAGE_BYTES]);
        let known = [if is_full { u64::MAX } else { 0 }; PAGE_BYTES / 64];
        self.pages[page] = Some(Rc::new(Page { digest: OnceCell::new(), is_full, known, bytes }));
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
