#include <stdio.h>
void reach_error(void);
int main(void) {
    char letter, word[4];
    if (scanf("%c", &letter) == 0 || scanf("%3s", word) == 0) reach_error();
}
