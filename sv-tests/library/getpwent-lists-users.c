#include <grp.h>
#include <pwd.h>
#include <stdio.h>
int main(void) {
    for (struct passwd *user; (user = getpwent());) {
        struct group *group = getgrgid(user->pw_gid);
        printf("%s %s %s\n", user->pw_name, group ? group->gr_name : "?", user->pw_dir);
    }
    endpwent();
}
