#include <stdio.h>
#include <string.h>
int main(void) {
    char text[] = "1 3 2", word[8];
    int seen[4] = {0}, number;
    FILE *stream = fmemopen(text, strlen(text), "r");
    if (!stream)
        return 1;
    while (fscanf(stream, "%d", &number) == 1)
        seen[number]++;
    rewind(stream);
    fclose(stream);
    fgets(word, sizeof word, stream);
    return seen[word[0] - '0'];
}
