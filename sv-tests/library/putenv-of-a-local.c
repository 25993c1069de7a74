#include <stdlib.h>
static void set(void) {
    char assignment[] = "MODE=fast";
    putenv(assignment);
}
int main(void) { return set(), !getenv("MORE"); }
