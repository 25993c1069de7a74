"""Runs a program natively along a witness, and checks that the sanitizer reports that violation there."""
import heapq
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from c_text import lines_of
from formats import ALLOCATORS, Witness
from monitor import Monitor

SECONDS = 10
MAX_RUNS = 300
LEAK = r"detected memory leaks"
SYMPTOMS = {
    "valid-deref": r"[\w-]+-(after-\w+|overflow|underflow)|SEGV|negative-size-param|unknown-crash|\w+-param-overlap",
    "valid-free": r"attempting (double-)?free|SEGV(?=(.|\n)* in (__interceptor_)?(free|realloc)\b)",
    "valid-memtrack": LEAK,
    "valid-memcleanup": LEAK,
    "unreach-call": r"the error function is called",
}
# Uninitialised locals get a pattern that is no valid pointer. Code that never runs need not link.
GCC = """gcc -w -g -std=gnu11 -fgnu89-inline -fwrapv -fsanitize=address -fno-omit-frame-pointer
    -ftrivial-auto-var-init=pattern -fno-pie -no-pie -Wl,--unresolved-symbols=ignore-all""".split()
# Even without optimisation, GCC drops or rewrites calls of these.
GCC += [f"-fno-builtin-{name}" for name in (*ALLOCATORS, "free", "strlen", "memcpy", "memcmp", "strcmp")]

# Appended to the program, so that it sees a static error function too.
ERROR_HOOK = """
void __sanitizer_print_stack_trace(void), __sanitizer_report_error_summary(const char *);
__attribute__((no_instrument_function)) void __cyg_profile_func_enter(void *function, void *caller) {
    if (function != (void *)%s) return;
    __sanitizer_report_error_summary("ERROR: Sanitizer: the error function is called");
    __sanitizer_print_stack_trace();
    __builtin_trap();
}
"""


class NotReproduced(Exception):
    pass


def replay(witness: Witness, program: Path, harness: Path | None, flags: list[str], others: Sequence[Path] = ()) -> str:
    """Returns the sanitizer's name for what it saw. `others` are the program's further C files."""
    monitor = Monitor(witness, harness is not None)
    source, *headers = witness.sources
    text = monitor.marked(source)
    flags = [f"-m{witness.bits}", "-iquote", str(program.parent), *flags]
    flags += [f"-Wl,--wrap={allocator}" for allocator in monitor.allocators]
    if witness.error_function:
        text += ERROR_HOOK % witness.error_function
        flags.append("-finstrument-functions")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy = folder / ("program.i" if program.suffix == ".i" and "#include" not in text else "program.c")
        copy.write_bytes(text.encode())
        marked = {}
        for header in headers:
            is_below = header.path.is_relative_to(program.parent) and ".." not in header.path.parts
            path = folder / (header.path.relative_to(program.parent) if is_below else header.path.name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(monitor.marked(header).encode())
            marked[header.path.resolve()] = path
            flags += ["-iquote", str(header.path.parent)]
        (folder / "monitor.c").write_text(monitor.code())
        files = [copy, folder / "monitor.c", *filter(None, [harness])]
        files += [marked.get(other.resolve(), other) for other in others]
        compiler = subprocess.run([*GCC, *flags, *files, "-o", folder / "run"], capture_output=True)
        if compiler.returncode:
            errors = re.findall(r"error.*|.*cannot find.*", compiler.stderr.decode(errors="replace"))
            raise NotReproduced(f"GCC fails: {' '.join(errors[:1])}")
        target_name = copy.name if witness.target_file == program else witness.target_file.name
        return search(witness, folder / "run", len(monitor.steps), target_name)


def search(witness: Witness, executable: Path, step_count: int, target_name: str) -> str:
    """Tries the open inputs' second values: first in the runs that passed most steps, and nearest to the trouble."""
    deadline, waiting, failures = time.monotonic() + SECONDS, [(0, 0, 0, ())], []
    while waiting and len(failures) < MAX_RUNS and time.monotonic() < deadline:
        *_, chosen = heapq.heappop(waiting)
        report = run(executable, witness.kind, chosen)
        passed = report.count("witness: passed\n")
        try:
            if passed < step_count:
                raise NotReproduced(f"the run passes only {passed} of {step_count} steps")
            return confirm(witness, report, target_name)
        except NotReproduced as failure:
            failures.append(failure)
        opened = report.count("witness: open\n")
        trouble = opened if passed < step_count else report.rpartition("witness: passed\n")[0].count("witness: open\n")
        for number in range(max(chosen, default=-1) + 1, opened):
            heapq.heappush(waiting, (-passed, len(chosen), abs(number - trouble), (*chosen, number)))
    raise failures[0]


def run(executable: Path, kind: str, chosen: tuple[int, ...]) -> str:
    environment = os.environ | {
        "WITNESS_CHOICES": f" {' '.join(map(str, chosen))} ",
        "ASAN_OPTIONS": f"detect_stack_use_after_return=1:handle_abort=0:detect_leaks={int(SYMPTOMS[kind] == LEAK)}",
        "LSAN_OPTIONS": f"use_stacks=0:use_registers=0:use_globals={int(kind != 'valid-memcleanup')}",
    }
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    try:
        result = subprocess.run([executable], cwd=executable.parent, env=environment, timeout=SECONDS, **quiet)
    except subprocess.TimeoutExpired:
        raise NotReproduced(f"the program still runs after {SECONDS} s") from None
    return result.stderr.decode(errors="replace")


def confirm(witness: Witness, report: str, file_name: str) -> str:
    first = re.search(r"ERROR: \w*Sanitizer: ((?:.|\n)*?)(\n\n|\Z)", report)
    if not first:
        raise NotReproduced("the sanitizer reports nothing")
    symptom = re.match(SYMPTOMS[witness.kind], first[1])
    if not symptom:
        raise NotReproduced(f"the sanitizer reports {first[1].splitlines()[0]}")
    # A leak is noticed only at the end. Anything else must have the target's statement on its stack.
    if SYMPTOMS[witness.kind] != LEAK and witness.target_line:
        seen = [int(line) for line in re.findall(rf"/{re.escape(file_name)}:(\d+)", first[1])]
        rest = lines_of(witness.target_file)[witness.target_line - 1 :]
        length = next((index for index, line in enumerate(rest) if ";" in line), 0)
        if not any(0 <= line - witness.target_line <= length for line in seen):
            raise NotReproduced(f"{symptom[0]} at lines {seen}, not at line {witness.target_line}")
    return symptom[0]
