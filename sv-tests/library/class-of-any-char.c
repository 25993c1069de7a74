#include <ctype.h>
char __VERIFIER_nondet_char(void);
int main(void) {
    char counts[10] = {0}, next = __VERIFIER_nondet_char();
    if (isdigit(next)) counts[next - '0']++;
}
