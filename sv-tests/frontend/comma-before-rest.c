/* GCC drops the comma before variable arguments that are left out, and keeps it before one that is empty. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

#define COUNT(...) THIRD(__VA_ARGS__, 2, 1, 0)
#define THIRD(first, second, third, ...) third
#define ARGUMENTS(first, ...) COUNT(first, ##__VA_ARGS__)

int main(void) { CHECK(ARGUMENTS(a) == 1 && ARGUMENTS(a, ) == 2 && ARGUMENTS(a, b) == 2); }
