// A `const` variable with an initialiser lies in memory that cannot be written.
#include <string.h>

static const char path[] = "usr/bin";

int main(void) {
    char *slash = strchr(path, '/');
    *slash = 0;
}
