#include <stdio.h>
#include <time.h>
int main(void) {
    static const char *const months[12] = {"I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"};
    char stamp[20];
    time_t now = time(NULL);
    struct tm *date = localtime(&now);
    strftime(stamp, sizeof stamp, "%F %T", date);
    printf("%s %s %s", stamp, months[date->tm_mon], ctime(&now));
}
