#include <stdlib.h>
int main(void) {
    srand(5);
    int first = rand(), *null = NULL;
    srand(5);
    if (rand() != first) *null = 0;
}
