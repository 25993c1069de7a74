#include <dirent.h>
#include <fcntl.h>
#include <grp.h>
#include <locale.h>
#include <pwd.h>
#include <stdio.h>
#include <sys/stat.h>
int main(void) {
    setlocale(LC_ALL, "");
    DIR *folder = opendir(".");
    if (!folder)
        return 1;
    for (struct dirent *entry; (entry = readdir(folder));) {
        struct stat status;
        if (fstatat(dirfd(folder), entry->d_name, &status, 0))
            continue;
        struct passwd *user = getpwuid(status.st_uid);
        struct group *group = getgrgid(status.st_gid);
        printf("%s %s %s\n", user ? user->pw_name : "?", group ? group->gr_name : "?", entry->d_name);
    }
    closedir(folder);
}
