//! Arrays in huge pages.
//!
//! The passes fill arrays once and then read them at random, so with small pages much of their time goes to page
//! faults and address translation; docs/performance.md has the measurement. Linux gives huge pages to memory that asks
//! for them, and no safe interface lets a `Vec` ask.
//!
//! A large block is mapped by itself, so it grows without a copy and goes back to the system when it is freed, which
//! `--max-memory` relies on. Blocks of middle size share the pages of one pool for as long as it has room.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::{NonNull, null_mut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use linked_list_allocator::Heap;

const HUGE_PAGE: usize = 2 << 20;
const LARGEST_SMALL_PAGE: usize = 64 << 10;
const LEAST_POOLED: usize = 16 << 10;
/// The pool's pages never go back to the system, so it is small.
const POOL_BYTES: usize = 16 << 20;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;
/// Locking it does not allocate on Linux.
static POOL: Mutex<Heap> = Mutex::new(Heap::empty());

struct HugePages;

enum Size {
    Small,
    Middle,
    /// With the length of its mapping.
    Large(usize),
}

#[inline]
fn size_class(layout: Layout) -> Size {
    match layout.size() {
        size if size < LEAST_POOLED || layout.align() > 4096 => Size::Small,
        ..HUGE_PAGE => Size::Middle,
        size => Size::Large(size.next_multiple_of(HUGE_PAGE)),
    }
}

fn or_null(address: *mut libc::c_void) -> *mut u8 {
    if address == libc::MAP_FAILED { null_mut() } else { address.cast() }
}

/// Fresh memory, which is zeroed.
fn map(size: usize, length: usize) -> *mut u8 {
    // SAFETY: a new anonymous mapping touches no memory that is in use, the write lies within it, and the advice
    // changes no contents.
    unsafe {
        let block = or_null(libc::mmap(
            null_mut(),
            length,
            libc::PROT_READ | libc::PROT_WRITE,
            libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
            -1,
            0,
        ));
        if !block.is_null() {
            // Touching the spare end first leaves the last part in small pages, so that little of it is wasted.
            if size < length {
                block.add(size).write_volatile(0);
            }
            libc::madvise(block.cast(), length, libc::MADV_HUGEPAGE);
        }
        block
    }
}

fn pool() -> MutexGuard<'static, Heap> {
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_from_pool(layout: Layout) -> Option<*mut u8> {
    let mut pool = pool();
    if pool.bottom().is_null() {
        let pages = NonNull::new(map(POOL_BYTES, POOL_BYTES))?;
        // SAFETY: this happens once, and the mapping is used for nothing else and never freed.
        unsafe { pool.init(pages.as_ptr(), POOL_BYTES) };
    }
    pool.allocate_first_fit(layout).ok().map(NonNull::as_ptr)
}

// SAFETY: a block's layout says where it came from, or for a middle one its address does, and callers always pass that
// layout. A mapping is aligned to a page, which is all that `size_class` accepts.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match size_class(layout) {
            Size::Small => unsafe { System.alloc(layout) },
            Size::Middle => take_from_pool(layout).unwrap_or_else(|| unsafe { System.alloc(layout) }),
            Size::Large(length) => map(layout.size(), length),
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match size_class(layout) {
            Size::Small => unsafe { System.alloc_zeroed(layout) },
            Size::Middle => take_from_pool(layout)
                .inspect(|block| unsafe { block.write_bytes(0, layout.size()) })
                .unwrap_or_else(|| unsafe { System.alloc_zeroed(layout) }),
            Size::Large(length) => map(layout.size(), length),
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match size_class(layout) {
            Size::Large(length) => _ = unsafe { libc::munmap(block.cast(), length) },
            Size::Middle
                if let mut pool = pool()
                    && (pool.bottom()..pool.top()).contains(&block) =>
            unsafe { pool.deallocate(NonNull::new_unchecked(block), layout) },
            _ => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        match (size_class(layout), size_class(wanted)) {
            (Size::Small, Size::Small) => unsafe { System.realloc(block, layout, size) },
            (Size::Large(old), Size::Large(new)) => unsafe {
                let moved = or_null(libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE));
                if !moved.is_null() && size < layout.size() {
                    // The rest of the last huge page lies beyond the block, and can go back.
                    let used = size.next_multiple_of(LARGEST_SMALL_PAGE);
                    libc::madvise(moved.add(used).cast(), new - used, libc::MADV_DONTNEED);
                }
                moved
            },
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    /// More is held than the pool has room for, by several threads, in blocks that move between all the sizes.
    #[test]
    fn blocks_keep_their_contents_and_new_ones_are_zero() {
        let churn = |seed: u8| {
            let mut random = fastrand::Rng::with_seed(seed.into());
            let mut blocks = vec![Vec::<u8>::new(); 32];
            for _ in 0..1500 {
                let (index, bits) = (random.u8(..32), random.u32(12..24));
                let (block, mark, size) =
                    (&mut blocks[usize::from(index)], 32 * seed + index + 1, random.usize(..1 << bits));
                assert!(block.iter().step_by(509).chain(block.last()).all(|&byte| byte == mark));
                if random.bool() {
                    *block = std::hint::black_box(vec![0; size]);
                    assert!(block.iter().step_by(509).chain(block.last()).all(|&byte| byte == 0));
                    block.fill(mark);
                } else {
                    block.resize(size, mark);
                    block.shrink_to_fit();
                }
            }
        };
        std::thread::scope(|scope| (0..3).for_each(|seed| _ = scope.spawn(move || churn(seed))));
    }
}
