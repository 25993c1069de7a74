#include <unistd.h>
void reach_error(void);
int main(void) {
    if (getpid() != getpid() || getpid() <= 0 || getuid() != getuid()) reach_error();
}
