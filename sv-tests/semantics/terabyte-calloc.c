/* Memory is sparse. */
#include <stdlib.h>
#include <string.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    size_t size = 1ul << 40;
    char *block = calloc(size, 1);
    block[size - 1] = 1;
    memset(block + 8, 2, size / 2);
    expect(block[7] == 0 && block[size / 2] == 2 && block[size - 2] == 0);
    free(block);
    return 0;
}
