/* The result of a comparison has any magnitude. */
#include <string.h>
int main(void) {
    char counts[300] = {0}, low[] = "a", high[] = "z";
    counts[strcmp(high, low)]++;
}
