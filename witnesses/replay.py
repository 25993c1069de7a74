"""Runs a program natively on a witness's inputs, and checks that the sanitizer reports that violation there."""
import os
import re
import subprocess
import tempfile
from pathlib import Path

from formats import Witness, lines_of

SECONDS = 10
LEAK = r"detected memory leaks"
SYMPTOMS = {
    "valid-deref": r"[\w-]+-(after-\w+|overflow|underflow)|SEGV|negative-size-param|unknown-crash|\w+-param-overlap",
    "valid-free": r"attempting (double-)?free|SEGV(?=(.|\n)* in (__interceptor_)?(free|realloc)\b)",
    "valid-memtrack": LEAK,
    "valid-memcleanup": LEAK,
    "unreach-call": r"the error function is called",
}
ALLOCATORS = {
    "malloc": ("size_t size", "size"),
    "calloc": ("size_t count, size_t size", "count, size"),
    "realloc": ("void *block, size_t size", "block, size"),
}
# Uninitialised locals get a pattern that is no valid pointer. Code that never runs need not link.
GCC = """gcc -w -g -std=gnu11 -fgnu89-inline -fwrapv -fsanitize=address -fno-omit-frame-pointer
    -ftrivial-auto-var-init=pattern -fno-pie -no-pie -Wl,--unresolved-symbols=ignore-all""".split()
# Even without optimisation, GCC drops or rewrites calls of these.
GCC += [f"-fno-builtin-{name}" for name in (*ALLOCATORS, "free", "strdup", "strlen", "memcpy", "memcmp", "strcmp")]

DRIVER = """
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#define WEAK __attribute__((weak))
/* A long double holds every 64-bit integer exactly. After the last value come zeros. */
static const long double values[] = {%s 0};
static size_t used;
static long double next(void) { return values[used < sizeof values / sizeof *values - 1 ? used++ : used]; }
static long long next_integer(void) { long double v = next(); return v < 0 ? (long long)v : (unsigned long long)v; }
WEAK void __VERIFIER_assume(int condition) { if (!condition) _Exit(0); }
WEAK void __VERIFIER_nondet_memory(void *block, size_t size) {}
void __lsan_do_leak_check(void);
static void check_leaks(int signal) { __lsan_do_leak_check(); _Exit(1); }
__attribute__((constructor)) static void start(void) { signal(SIGABRT, check_leaks); setvbuf(stdout, 0, _IONBF, 0); }
"""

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


def replay(witness: Witness, program: Path, harness: Path | None, flags: list[str]) -> str:
    """Returns the sanitizer's name for what it saw."""
    # Without its line markers, the program's lines are numbered as a witness numbers them.
    source = "\n".join("" if re.match(r"\s*#\s*(line\s+)?\d", line) else line for line in lines_of(program))
    flags = [f"-m{witness.bits}", "-iquote", str(program.parent), *flags]
    if witness.error_function:
        source += ERROR_HOOK % witness.error_function
        flags.append("-finstrument-functions")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy = folder / ("program.i" if program.suffix == ".i" and "#include" not in source else "program.c")
        copy.write_text(source + "\n")
        if not harness:
            harness = folder / "driver.c"
            harness.write_text(driver(witness, source))
            if allocation_may_fail(witness):
                flags += [f"-Wl,--wrap={allocator}" for allocator in ALLOCATORS]
        compiler = subprocess.run([*GCC, *flags, copy, harness, "-o", folder / "run"], capture_output=True)
        if compiler.returncode:
            errors = re.findall(r"error.*|.*cannot find.*", compiler.stderr.decode(errors="replace"))
            raise NotReproduced(f"GCC fails: {' '.join(errors[:1])}")
        report = run(folder / "run", witness.kind)
    return confirm(witness, report, copy.name if witness.target_file == program else witness.target_file.name)


def allocation_may_fail(witness: Witness) -> bool:
    return any(result.function in ALLOCATORS for result in witness.results)


def driver(witness: Witness, source: str) -> str:
    """C in which every input function takes the witness's next value."""

    def literal(result) -> str:
        if not result.equal:
            return '__builtin_nan("")'
        return result.constant + ".0L" if re.fullmatch(r"-?\d+", result.constant) else result.constant

    code = DRIVER % "".join(f"{literal(result)},\n" for result in witness.results)
    functions = set(re.findall(r"__VERIFIER_nondet_\w+", source)) | {"__VERIFIER_nondet_int"}
    functions |= {result.function for result in witness.results if result.function} | {"rand"}
    for index, name in enumerate(sorted(functions - set(ALLOCATORS) - {"__VERIFIER_nondet_memory"})):
        floating = re.search(r"_(float|double)$", name)
        result, value = (floating[1], "next()") if floating else ("long long", "next_integer()")
        # The assembler's name avoids a clash with the declaration in a standard header.
        code += f'WEAK {result} input{index}(void) __asm__("{name}");\n{result} input{index}(void) {{ return {value}; }}\n'
    for name in {"reach_error", "__VERIFIER_error", witness.error_function} - {None}:
        code += f"WEAK void {name}(void) {{ abort(); }}\n"
    if allocation_may_fail(witness):
        for name, (parameters, arguments) in ALLOCATORS.items():
            code += f"void *__real_{name}({parameters});\n"
            code += f"void *__wrap_{name}({parameters}) {{ return next() != 0 ? __real_{name}({arguments}) : 0; }}\n"
    if witness.entry != "main":
        code += f"void {witness.entry}();\nWEAK int main(void) {{}}\n"
        code += f"__attribute__((constructor)) static void enter(void) {{ {witness.entry}(); exit(0); }}\n"
    return code


def run(executable: Path, kind: str) -> str:
    environment = os.environ | {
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
    if SYMPTOMS[witness.kind] != LEAK:
        seen = [int(line) for line in re.findall(rf"/{re.escape(file_name)}:(\d+)", first[1])]
        rest = lines_of(witness.target_file)[witness.target_line - 1 :]
        length = next((index for index, line in enumerate(rest) if ";" in line), 0)
        if not any(0 <= line - witness.target_line <= length for line in seen):
            raise NotReproduced(f"{symptom[0]} at lines {seen}, not at line {witness.target_line}")
    return symptom[0]
