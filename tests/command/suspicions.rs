//! What an `UNKNOWN` tells of a suspected fault.

use serde_json::Value;

use crate::Folder;

/// Its cells are allocated on lines 7 and 8 and pass a loop head, and its note on line 10. `FAULT` is on line 15.
const LIST: &str = "#include <stdlib.h>
int __VERIFIER_nondet_int(void);
struct cell { struct cell *next; } *list;
int depth(struct cell *cell) { return cell->next ? depth(cell->next) + 1 : cell[1].next != 0; }
int measure(void) { return depth(list); }
int main(void) {
    struct cell *cell = list = calloc(1, sizeof *cell);
    while (MORE) cell = cell->next = calloc(1, sizeof *cell);
    struct note { int number; } *note;
    note = malloc(sizeof *note);
    if (FREES) free(note);
    cell = 0;
    while (__VERIFIER_nondet_int()) continue;
    while (__VERIFIER_nondet_int()) continue;
    FAULT;
    exit(0);
}
";

/// The faults are real, and stay suspicions because nothing confirms them.
fn report(more: bool, frees: bool, fault: &str) -> (Value, String) {
    let more = if more { "__VERIFIER_nondet_int()" } else { "0" };
    let program = LIST.replace("MORE", more).replace("FREES", &u8::from(frees).to_string()).replace("FAULT", fault);
    let (folder, options) =
        (Folder::with(&[("p.c", &program)]), ["p.c", "--engine=forest", "--no-confirmation", "--only-stage=0"]);
    (folder.json(&options)["obstacles"][0]["suspicion"].take(), folder.run(&options).is("UNKNOWN").stdout.clone())
}

fn lines(places: &Value) -> Vec<u64> {
    places.as_array().unwrap().iter().map(|place| place["line"].as_u64().unwrap()).collect()
}

#[test]
fn a_freed_block_is_shown_with_both_places() {
    // The second has been forgotten at a loop head, where it might have been a local.
    for (frees, fault, line, verb) in
        [(false, "free(note), note->number = 1", 15, "is"), (true, "note->number = 1", 11, "may be")]
    {
        let (suspicion, text) = report(true, frees, fault);
        let block = &suspicion["block"];
        assert_eq!((lines(&block["created_among"]), lines(&block["freed_among"])), (vec![10], vec![line]), "{text}");
        assert_eq!(block["created"].is_null(), frees);
        assert!(["allocated", "freed"].iter().all(|it| text.contains(&format!("{verb} {it} here"))), "{text}");
    }
}

#[test]
fn a_lost_block_is_named() {
    let (suspicion, text) = report(true, false, "note = 0");
    assert_eq!(
        (&suspicion["property"], lines(&suspicion["block"]["created_among"])),
        (&"valid-memtrack".into(), vec![10])
    );
    assert!(text.contains("the block (`struct note`, 4 bytes) is allocated here"), "{text}");
}

#[test]
fn every_place_that_may_have_allocated_a_cell_is_listed() {
    let (suspicion, text) = report(true, false, "if (list->next) list->next[1].next = 0");
    let block = &suspicion["block"];
    assert_eq!((&block["created"], lines(&block["created_among"])), (&Value::Null, vec![7, 8]), "{text}");
    assert!(text.contains("may be allocated here, one of 2 places"), "{text}");
    assert_eq!(lines(&report(false, false, "list[1].next = 0").0["block"]["created_among"]), [7]);
}

#[test]
fn the_stack_goes_on_outside_a_summarised_call() {
    let (suspicion, text) = report(true, false, "if (list->next && list->next->next) measure()");
    let functions = suspicion["stack"].as_array().unwrap().iter().map(|call| call["function"].as_str().unwrap());
    let functions = Vec::from_iter(functions);
    assert!(functions.starts_with(&["depth", "depth"]) && functions.ends_with(&["depth", "measure", "main"]), "{text}");
}

#[test]
fn a_suspicion_tells_whether_more_time_may_help() {
    let (suspicion, text) = report(false, false, "list[1].next = 0");
    assert!(suspicion["out_of_time"] == false && !text.contains("--time-limit"), "{text}");
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/sv-tests/ordered/dll-bubble-sort-one-pass.c");
    let answer = Folder::with(&[]).run(&[program, "--engine=forest", "--no-confirmation", "--time-limit=0.3"]);
    answer.is("UNKNOWN").says("suspected").says("a higher --time-limit may settle this");
}
