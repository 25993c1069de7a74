/* The program's name. Replay's is what GCC calls its output. */
#include <weald/model.h>

#define LONGEST_ARGUMENT (128 * 1024 - 1)

char *SHARED(program_invocation_name);
char *SHARED(program_invocation_short_name);
char *SHARED(__progname);

__attribute__((constructor(101))) static void find_name(void) {
  program_invocation_name = __weald_string_like("./a.out", 0, LONGEST_ARGUMENT);
  program_invocation_short_name = __progname = __weald_string_like("a.out", 0, LONGEST_ARGUMENT);
}
