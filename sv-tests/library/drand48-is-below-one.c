#include <stdlib.h>
void reach_error(void);
int main(void) {
    if (drand48() < 1) reach_error();
}
