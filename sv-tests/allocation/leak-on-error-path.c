/* When the second allocation fails, the first is forgotten. */
#include <stdlib.h>

int main(void) {
    char *input = malloc(16);
    if (!input)
        return 1;
    char *output = malloc(16);
    if (!output)
        return 1;
    free(input);
    free(output);
    return 0;
}
