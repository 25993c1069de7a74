#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(void) {
    int count = getgroups(0, NULL);
    if (count < 0)
        return 1;
    gid_t *groups = malloc(count * sizeof *groups);
    count = getgroups(count, groups);
    for (int index = 0; index < count; index++)
        printf("%u\n", groups[index]);
    free(groups);
}
