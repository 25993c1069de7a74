/* Under `#pragma pack` the first struct has 5 bytes, which is too few for the second. */
#include <stdlib.h>
#pragma pack(push, 1)
struct wire { char tag; int value; };
#pragma pack(pop)
struct host { char tag; int value; };

int main(void) {
    struct host *host = malloc(sizeof(struct wire));
    host->value = 1;
    free(host);
}
