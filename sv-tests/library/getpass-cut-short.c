#include <string.h>
#include <unistd.h>
int main(void) {
    char copy[16] = "", *password = getpass("Password: ");
    if (password)
        strncat(copy, password, sizeof copy - 1);
    return *copy;
}
