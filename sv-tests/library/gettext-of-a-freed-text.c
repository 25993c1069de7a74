#include <libintl.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    char *domain = strdup("tool");
    free(domain);
    return *dngettext(domain, "file", "files", 2);
}
