//! The command's allocator. An analysis makes and drops small blocks all the time, and the system's allocator would
//! take a sixth of its instructions.
//!
//! Each thread cuts small blocks from chunks, and keeps those that it frees in a list for each size. Chunks are never
//! given back, which suits a process that ends with its one task. So the library leaves the choice to its caller.

#![expect(unsafe_code, reason = "an allocator hands out raw memory")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};

/// The size and the alignment of a small block are multiples of this.
const GRAIN: usize = 16;
const MOST_GRAINS: usize = 64;
const CHUNK: Layout = match Layout::from_size_align(32 << 10, GRAIN) {
    Ok(layout) => layout,
    Err(_) => unreachable!(),
};

pub struct Allocator;

struct Pool {
    /// By their size in grains. A free block starts with the address of the next, or with null.
    free: [Cell<*mut u8>; MOST_GRAINS + 1],
    /// What is left of the newest chunk.
    rest: Cell<(*mut u8, usize)>,
}

thread_local! {
    // It has no destructor, so it is there for as long as its thread can allocate.
    static POOL: Pool = const {
        Pool { free: [const { Cell::new(null_mut()) }; MOST_GRAINS + 1], rest: Cell::new((null_mut(), 0)) }
    };
}

/// `None` for a block that is left to the system.
fn grains(size: usize, alignment: usize) -> Option<usize> {
    (size <= MOST_GRAINS * GRAIN && alignment <= GRAIN).then(|| size.div_ceil(GRAIN))
}

impl Pool {
    /// A block that has never been used, or null.
    fn cut(&self, bytes: usize) -> *mut u8 {
        let (start, left) = match self.rest.get() {
            // SAFETY: a chunk is not empty.
            (_, left) if left < bytes => (unsafe { System.alloc(CHUNK) }, CHUNK.size()),
            rest => rest,
        };
        if !start.is_null() {
            self.rest.set((start.wrapping_add(bytes), left - bytes));
        }
        start
    }
}

// SAFETY: a small block is a part of a chunk that no other overlaps, and is either in use or in one list. The layout that
// a block is freed with is the one that it was made with, so it goes back to where it belongs.
// Inlining would enlarge the code at every allocation, which a short run pays for in page faults.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        let Some(grains) = grains(layout.size(), layout.align()) else { return unsafe { System.alloc(layout) } };
        POOL.with(|pool| {
            let block = pool.free[grains].get();
            if block.is_null() {
                return pool.cut(grains * GRAIN);
            }
            // SAFETY: `dealloc` has written this address.
            pool.free[grains].set(unsafe { block.cast::<*mut u8>().read() });
            block
        })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match grains(layout.size(), layout.align()) {
            // SAFETY: the block is unused from now on, and has at least one grain, since no layout is empty.
            Some(grains) => {
                POOL.with(|pool| unsafe { block.cast::<*mut u8>().write(pool.free[grains].replace(block)) })
            }
            // SAFETY: it has come from the system.
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on, and only the new block is written.
        unsafe {
            if grains(layout.size(), layout.align()).is_none() {
                return System.alloc_zeroed(layout);
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (grains(layout.size(), layout.align()), grains(size, layout.align())) {
            // SAFETY: it has come from the system.
            (None, None) => unsafe { System.realloc(block, layout, size) },
            (old, new) if old == new => block,
            // SAFETY: the caller promises that the new size makes a layout. Both blocks have the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

/// These run on the allocator that they test, as all of the command does.
#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{GRAIN, MOST_GRAINS};

    /// Which block gets which size, and whether it is made anew.
    fn steps() -> impl Strategy<Value = Vec<(usize, usize, bool)>> {
        prop::collection::vec((0..8usize, 0..2 * MOST_GRAINS * GRAIN, any::<bool>()), 0..200)
    }

    proptest! {
        #[test]
        fn blocks_keep_their_contents_apart(steps in steps()) {
            let mut blocks: [Vec<u8>; 8] = Default::default();
            for (index, size, is_new) in steps {
                if is_new {
                    blocks[index] = vec![0; size];
                    prop_assert!(blocks[index].iter().all(|&byte| byte == 0));
                    blocks[index].fill(index as u8 + 1);
                } else {
                    blocks[index].resize(size, index as u8 + 1);
                    blocks[index].shrink_to_fit();
                }
                prop_assert!(blocks.iter().zip(1..).all(|(block, mark)| block.iter().all(|&byte| byte == mark)));
            }
        }
    }

    #[test]
    fn blocks_are_aligned() {
        #[derive(Default)]
        #[repr(align(64))]
        struct Line(#[expect(dead_code)] u8);
        let blocks: Vec<(Box<u8>, Box<u128>, Box<Line>)> = (0..10_000).map(|_| Default::default()).collect();
        let is_aligned = |(_, wide, line): &(_, Box<u128>, Box<Line>)| {
            std::hint::black_box(&raw const **wide).is_aligned() && std::hint::black_box(&raw const **line).is_aligned()
        };
        assert!(blocks.iter().all(is_aligned));
    }

    #[test]
    fn blocks_outlive_the_thread_that_made_them() {
        let make = |mark: u8| (1..1000).map(|size| vec![mark; size]).collect::<Vec<_>>();
        let (mut first, second) = std::thread::spawn(move || (make(1), make(2))).join().unwrap();
        assert_eq!(first, make(1));
        first = make(3);
        assert_eq!((first, second), (make(3), make(2)));
    }
}
