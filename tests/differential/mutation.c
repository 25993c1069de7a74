/* Linked with a task, runs it many times on random inputs, each time in a new process under AddressSanitizer.
 *
 * It prints the first failure and its inputs. PROPERTY, which the compiler's options define, says what counts as one. */
#include <sanitizer/asan_interface.h>
#include <sanitizer/lsan_interface.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#define WEAK __attribute__((weak))

enum { MEMSAFETY, MEMCLEANUP, UNREACH_CALL };
enum { RUNS = 40, MAX_VALUES = 200, MAX_STOPPED = 2, FAILED = 77, REPORT = 100 };

static int values[MAX_VALUES], value_count, zero_percent;
static unsigned long long seed;

static void fail(const char *what) {
  dprintf(REPORT, "%s on the inputs", what);
  for (int index = 0; index < value_count; index++) dprintf(REPORT, " %d", values[index]);
  _exit(FAILED);
}

static unsigned random_below(unsigned bound) {
  seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return (seed >> 33) % bound;
}

static int input(void) {
  static const int others[] = {1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 10, 42, 100, -1, -2};
  if (value_count == MAX_VALUES) return 0;
  return values[value_count++] = random_below(100) < zero_percent ? 0 : others[random_below(16)];
}

#define INPUT(type, name) WEAK type __VERIFIER_nondet_##name(void) { return input(); }
INPUT(_Bool, bool) INPUT(char, char) INPUT(unsigned char, uchar) INPUT(short, short) INPUT(unsigned short, ushort)
INPUT(int, int) INPUT(unsigned, uint) INPUT(unsigned, unsigned) INPUT(long, long) INPUT(unsigned long, ulong)
INPUT(long long, longlong) INPUT(unsigned long long, ulonglong) INPUT(size_t, size_t) INPUT(float, float)
INPUT(double, double)

WEAK void __VERIFIER_nondet_memory(void *block, size_t size) {
  for (size_t index = 0; index < size; index++) ((char *)block)[index] = input();
}

WEAK void __VERIFIER_assume(int condition) {
  if (!condition) _exit(0);
}

WEAK void reach_error(void) {
  if (PROPERTY == UNREACH_CALL) fail("reach_error is called");
  abort();
}

/* Sees the call of a `reach_error` that the task defines. */
void __cyg_profile_func_enter(void *function, void *caller) {
  if (PROPERTY == UNREACH_CALL && function == reach_error) fail("reach_error is called");
}

const char *__asan_default_options(void) {
  return "detect_stack_use_after_return=1:symbolize=0:leak_check_at_exit=0:malloc_context_size=2:"
         "max_allocation_size_mb=64:alloc_dealloc_mismatch=0";
}

/* An exhausted stack or heap, a division by zero and overlapping copies are no violations. */
void __asan_on_error(void) {
  static const char *const faults[] = {"buffer", "use-after", "free", "null-deref", "wild", "negative-size"};
  const char *description = __asan_get_report_description();
  for (int index = 0; PROPERTY == MEMSAFETY && index < sizeof faults / sizeof *faults; index++)
    if (strstr(description, faults[index])) fail(description);
  _exit(0);
}

/* Under valid-memcleanup, what a global holds is a leak too. */
const char *__lsan_default_options(void) { return PROPERTY == MEMCLEANUP ? "use_globals=0" : ""; }

static void check_leaks(void) {
  if (PROPERTY != UNREACH_CALL && __lsan_do_recoverable_leak_check()) fail("a leak");
}

/* Only the children return, and go on to `main`. */
__attribute__((constructor(101))) static void run_many(void) {
  dup2(STDOUT_FILENO, REPORT);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  setvbuf(stdout, NULL, _IONBF, 0);
  setvbuf(stdin, NULL, _IONBF, 0);
  for (int round = 0, stopped = 0, status; round < RUNS && stopped < MAX_STOPPED; round++) {
    if (fork() == 0) {
      seed = round, zero_percent = 10 + round % 5 * 12;
      setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_usec = 100000}, NULL);
      atexit(check_leaks);
      return;
    }
    wait(&status);
    if (WIFEXITED(status) && WEXITSTATUS(status) == FAILED) break;
    stopped += WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF;
  }
  _exit(0);
}
