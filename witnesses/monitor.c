/* Leads a program along a witness's steps. monitor.py defines STEPS, and adds the input functions.
 *
 * An input that no step fixes is open. The open inputs are numbered, and those listed in WITNESS_CHOICES take their
 * second value: 1 for a number, and failure for an allocation. What happens is logged for the search. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A run that asks for that many open inputs is taken for an endless one. */
enum { MAX_CHOICES = 1000, MAX_OPEN = 5000000 };

/* A step is at a site that is marked in the program's text, or else at a call of a function within some lines. */
static const struct step {
    int site;
    const char *function;
    int first_line, last_line;
    long long value;
} steps[] = {STEPS{0}}, *due = steps;

void __sanitizer_symbolize_pc(void *pc, const char *format, char *text, size_t size);
void __lsan_do_leak_check(void);

static long long pass(void) {
    fputs("witness: passed\n", stderr);
    return due++->value;
}

int __witness_is_due(int site) { return due->site == site; }

long long __witness_take(void) { return pass(); }

/* A segment ends at the first visit of its place, so another value there ends the run. */
long long __witness_check(int site, long long value) {
    if (due->site != site) return value;
    if (due->value != value) _Exit(1);
    return pass();
}

static int is_chosen(int number) {
    char word[16];
    const char *choices = getenv("WITNESS_CHOICES");
    snprintf(word, sizeof word, " %d ", number);
    return choices && strstr(choices, word);
}

static int is_within_lines(void *caller) {
    char text[32];
    if (!due->last_line) return 1;
    __sanitizer_symbolize_pc(caller, "%l", text, sizeof text);
    return due->first_line <= atoi(text) && atoi(text) <= due->last_line;
}

static long long input(const char *function, void *caller, int usual) {
    static int open;
    if (due->function && !strcmp(due->function, function) && is_within_lines(caller)) return pass();
    if (++open == MAX_OPEN) _Exit(1);
    if (open > MAX_CHOICES) return usual;
    fputs("witness: open\n", stderr);
    return is_chosen(open - 1) ? !usual : usual;
}

#define WEAK __attribute__((weak))

/* The assembler's name avoids a clash with the declaration in a standard header. */
#define NUMBER(type, name)                       \
    WEAK type input_##name(void) __asm__(#name); \
    type input_##name(void) { return input(#name, __builtin_return_address(0), 0); }

#define ALLOCATOR(name)                                                                           \
    void *__real_##name(size_t, size_t, size_t);                                                  \
    __attribute__((no_sanitize_address)) void *__wrap_##name(size_t a, size_t b, size_t c) {      \
        return input(#name, __builtin_return_address(0), 1) ? __real_##name(a, b, c) : NULL;      \
    }

#ifndef HAS_HARNESS
WEAK void __VERIFIER_assume(int condition) {
    if (!condition) _Exit(0);
}

WEAK void __VERIFIER_nondet_memory(void *block, size_t size) {}

static void check_leaks(int signal) {
    __lsan_do_leak_check();
    _Exit(1);
}

__attribute__((constructor)) static void start(void) {
    signal(SIGABRT, check_leaks);
    setvbuf(stdout, 0, _IONBF, 0);
}
#endif
