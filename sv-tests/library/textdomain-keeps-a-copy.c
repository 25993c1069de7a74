#include <libintl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    char *name = strdup("tool"), *codeset = strdup("UTF-8");
    const char *domain = textdomain(name), *bound = bind_textdomain_codeset(name, codeset);
    free(name);
    free(codeset);
    if (domain && bound)
        printf(gettext("%s in %s\n"), domain, bound);
}
