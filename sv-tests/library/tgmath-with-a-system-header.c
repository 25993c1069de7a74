#include <regex.h>
#include <tgmath.h>
int main(void) {
    char sizes[sizeof(float) + 1] = {0};
    return sizes[sizeof sqrt(2.f)] + sizes[(int)fabs(-4)];
}
