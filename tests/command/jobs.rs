//! Threads change how soon an answer comes, and not what it is.

use crate::verify;

/// Takes long enough for threads to start. `CELLS` of 3 is safe, and 4 is one too many.
const LATE_FORK: &str = "#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    unsigned state = 1;
    for (int lap = 0; lap < 1500000; lap++)
        state = state * 1664525 + 1013904223;
    char *block = malloc(3);
    for (int cell = 0; cell < CELLS && __VERIFIER_nondet_int(); cell++)
        block[cell] = state;
    if (state == 12345)
        free(block);
    free(block);
}
";

#[test]
fn no_verdict_depends_on_the_number_of_jobs() {
    for jobs in ["1", "2", "4"] {
        verify(LATE_FORK, &["-DCELLS=3", "--jobs", jobs]).is("TRUE");
        verify(LATE_FORK, &["-DCELLS=4", "--jobs", jobs]).is("FALSE(valid-deref)");
    }
}

#[test]
fn one_job_repeats_its_search_exactly() {
    let report = || {
        let answer = verify(LATE_FORK, &["-DCELLS=4", "--jobs", "1", "--stats", "--no-witness"]);
        answer.stdout.lines().filter(|line| !line.contains("seconds")).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(report(), report());
}
