/* Nothing limits the word that scanf reads. */
#include <stdio.h>

int main(void) {
    char word[64];
    int number;
    scanf("%d %s", &number, word);
    return 0;
}
