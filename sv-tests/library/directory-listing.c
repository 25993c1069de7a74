#include <dirent.h>
#include <stdio.h>
#include <sys/stat.h>
int main(void) {
    DIR *folder = opendir(".");
    if (!folder) return 1;
    struct stat status;
    for (struct dirent *entry; (entry = readdir(folder));)
        if (stat(entry->d_name, &status) == 0 && S_ISDIR(status.st_mode)) puts(entry->d_name);
    closedir(folder);
}
