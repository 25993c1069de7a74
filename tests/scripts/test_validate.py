"""witnesses/validate.py refuses what the competition's validators refuse, and witnesses that no run fits."""
import hashlib
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = """#include <stdlib.h>
#define SAME(x) x
int __VERIFIER_nondet_int(void);
int more(int a, int b) { return a > b; }
int main(void) {
    int *p = malloc(4), n = __VERIFIER_nondet_int(), *null = 0;
    n += 0 * SAME(__VERIFIER_nondet_int());
    /* é */ n += 0 * __VERIFIER_nondet_int();
    more(__VERIFIER_nondet_int(), __VERIFIER_nondet_int( ));
    if (__VERIFIER_nondet_int() > 5 && __VERIFIER_nondet_int() < 0) return *null;
    if (!p && n == 7) {
        int x = *p;
        x = p[1];
    }
    free(p);
}
"""


def waypoint(kind, before, value=None):
    """At the character that follows the text `before`."""
    lines = PROGRAM[: PROGRAM.index(before) + len(before)].split("\n")
    point = {"type": kind, "action": "follow"}
    point["location"] = {"file_name": "p.c", "line": len(lines), "column": len(lines[-1]) + 1}
    if kind == "function_return":
        point["constraint"] = {"format": "acsl_expression", "value": f"\\result == {value}"}
    elif kind == "branching":
        point["constraint"] = {"value": value}
    return point


def returns(before, value):
    return waypoint("function_return", before, value)


def first_input(value):
    return returns("n = __VERIFIER_nondet_int(", value)


FAILED = waypoint("branching", "*null;\n    ", "true")
TARGET = waypoint("target", "int x = ")


def validate(*waypoints, options=(), configuration="--allocation-may-fail"):
    (witness,) = yaml.safe_load((ROOT / "witnesses/witness.yml").read_text())
    witness["content"] = [{"segment": [{"waypoint": point}]} for point in waypoints]
    witness["metadata"]["producer"]["configuration"] = configuration
    digest = hashlib.sha256(PROGRAM.encode()).hexdigest()
    witness["metadata"]["task"] |= {"input_files": ["p.c"], "input_file_hashes": {"p.c": digest}}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.c").write_bytes(PROGRAM.encode())
        Path(folder, "witness.yml").write_text(yaml.safe_dump([witness]))
        harness = "int __VERIFIER_nondet_int(void) { static int i; return i++ == 5 ? 6 : -1; }"
        Path(folder, "harness.c").write_text(harness)
        command = [sys.executable, ROOT / "witnesses/validate.py", *options, "p.c", "witness.yml"]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


class Validation(unittest.TestCase):
    def test_each_rule_is_held(self):
        without_column = first_input(7)
        del without_column["location"]["column"]
        operands = [returns("more(__VERIFIER_nondet_int(", 0), returns("__VERIFIER_nondet_int( ", 0)]
        for waypoints, complaint in [
            ([waypoint("target", "int x ")], "is at `=`"),
            ([waypoint("target", "< 0) ")], "is at `return`"),
            ([waypoint("target", "*p;\n        x = ")], "does not start"),
            ([waypoint("target", "if (!p && ")], "does not start"),
            ([returns("malloc(4", 0), TARGET], "is at `malloc`"),
            ([without_column, TARGET], "has no column"),
            ([first_input("18446744073709551615"), TARGET], "has a type in C"),
            ([first_input("-9223372036854775808"), TARGET], "has a type in C"),
            ([first_input("1.5"), TARGET], "has a type in C"),
            ([returns("SAME(__VERIFIER_nondet_int(", 0), TARGET], "macro's argument"),
            ([returns("*/ n += 0 * __VERIFIER_nondet_int(", 0), TARGET], "not ASCII"),
            ([*operands, TARGET], "depends on the compiler"),
            ([waypoint("branching", "*null;\n    if (", "true"), TARGET], "is not at `if`"),
        ]:
            with self.subTest(complaint):
                result = validate(*waypoints, options=["--form-only"])
                self.assertIn(complaint, result.stdout)
                self.assertEqual(result.returncode, 1)

    def test_an_open_allocation_is_made_to_fail(self):
        self.assertEqual(validate(first_input(7), FAILED, TARGET).returncode, 0)
        self.assertEqual(validate(first_input(7), TARGET).returncode, 0)

    def test_a_witness_that_no_run_fits_does_not_reproduce(self):
        self.assertEqual(validate(first_input(8), FAILED, TARGET).returncode, 3)
        self.assertEqual(validate(first_input(7), FAILED, TARGET, configuration="").returncode, 3)
        self.assertEqual(validate(first_input(7), FAILED | {"constraint": {"value": "false"}}, TARGET).returncode, 3)

    def test_the_run_of_a_harness_must_pass_the_waypoints(self):
        target = waypoint("target", "< 0) return ")
        for value, status in [(6, 0), (7, 3)]:
            ordered = [returns("if (__VERIFIER_nondet_int(", value), returns("&& __VERIFIER_nondet_int(", -1)]
            self.assertEqual(validate(*ordered, target, options=["--harness", "harness.c"]).returncode, status)
