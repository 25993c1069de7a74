/* What is set before `main` starts. */
#include <weald/model.h>

char **__weald_environment(void);

char **SHARED(environ);

__attribute__((constructor(101))) static void find_environment(void) { environ = __weald_environment(); }
