#include <errno.h>
#include <pwd.h>
int main(void) {
    errno = 0;
    struct passwd *user = getpwnam("guest");
    return !user && errno ? 1 : user->pw_uid;
}
