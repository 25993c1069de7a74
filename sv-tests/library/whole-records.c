/* Each record that the library hands out is as large as its type. */
#include <dirent.h>
#include <grp.h>
#include <locale.h>
#include <netdb.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define COPY(call)                               \
    do {                                         \
        __typeof__(*(call)) copy, *own = (call); \
        if (own)                                 \
            memcpy(&copy, own, sizeof copy);     \
    } while (0)

static void copy_and_close(FILE *file) {
    COPY(file);
    if (file)
        fclose(file);
}

int main(void) {
    char text[4] = "abc";
    time_t now = 0;
    COPY(stdin);
    COPY(stderr);
    copy_and_close(fopen("data", "r"));
    copy_and_close(fmemopen(text, sizeof text, "r"));
    COPY(localeconv());
    COPY(gmtime(&now));
    COPY(getpwuid(0));
    COPY(getgrgid(0));
    COPY(gethostbyname("127.0.0.1"));
    DIR *folder = opendir(".");
    if (folder) {
        COPY(readdir(folder));
        closedir(folder);
    }
}
