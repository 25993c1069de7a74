#include <search.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    static char *names[] = {"north", "east", "south"};
    static int counts[3];
    if (!hcreate(8))
        return 1;
    for (int index = 0; index < 2; index++)
        hsearch((ENTRY){names[index], &counts[index]}, ENTER);
    ENTRY *found = hsearch((ENTRY){names[__VERIFIER_nondet_int() % 3u]}, FIND);
    if (found)
        ++*(int *)found->data;
    hdestroy();
}
