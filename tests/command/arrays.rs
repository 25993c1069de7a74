//! What the user is shown of arrays of any length, and of the heap limit.

use crate::{Folder, verify};

/// Safe unless `count` wraps, at four billion cells.
const COUNTED_LIST: &str = "#include <stdlib.h>
int __VERIFIER_nondet_int(void);
struct cell { struct cell *next; } *list;
int main(void) {
    unsigned count = 0;
    for (; __VERIFIER_nondet_int(); count++) {
        struct cell *cell = malloc(sizeof *cell);
        cell->next = list;
        list = cell;
    }
    if (count == 0 && list) free(&list);
}
";

/// Safe unless `capacity` wraps, at a billion items.
const DOUBLING_VECTOR: &str = "#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int length = 0, capacity = 4;
    long *items = malloc(capacity * sizeof *items);
    while (__VERIFIER_nondet_int()) {
        if (length == capacity)
            items = realloc(items, (unsigned)(capacity *= 2) * sizeof *items);
        items[length++] = 1;
    }
    free(items);
}
";

#[test]
fn a_heap_limit_shows_that_counts_and_capacities_do_not_wrap() {
    for program in [COUNTED_LIST, DOUBLING_VECTOR] {
        verify(program, &["--heap-limit", "1GiB"]).is("TRUE").says("no run holds more than 1073741824 bytes");
    }
}

#[test]
fn a_wrap_that_is_the_only_suspicion_names_the_heap_limit() {
    for program in [COUNTED_LIST, DOUBLING_VECTOR] {
        verify(program, &["--engine", "forest", "--time-limit", "3"]).is("UNKNOWN").says("as with --heap-limit 1GiB");
    }
}

#[test]
fn pictures_show_segments_and_their_bounds() {
    let folder = Folder::with(&[("p.c", include_str!("../../sv-tests/arrays/records-that-own.c"))]);
    folder.run(&["--engine", "forest", "--draw", ".", "p.c"]).is("TRUE");
    let loops = folder.names().into_iter().filter(|name| name.starts_with("loop-2"));
    let pictures: String = loops.map(|name| folder.read(&name)).collect();
    for text in ["segment 1: any number of these", "16*used = start(records, segment 2)"] {
        assert!(pictures.contains(text), "{text} is not in {pictures}");
    }
}
