#include <pwd.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    struct passwd *user = getpwent();
    if (!user)
        return 1;
    char *name = user->pw_name, *copy = malloc(strlen(name) + 1);
    getpwent();
    strcpy(copy, name);
    free(copy);
}
