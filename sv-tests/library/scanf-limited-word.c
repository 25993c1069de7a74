/* The width leaves room for the terminator. */
#include <stdio.h>
#include <string.h>

int main(void) {
    char word[8];
    int index, table[3];
    if (scanf("%d %7s", &index, word) == 2 && index >= 0 && index < 3)
        table[index] = strlen(word);
    return 0;
}
