/* Each cell of a list knows the size of its own buffer. */
#include <stdlib.h>
#include <string.h>

#include "prelude.h"

struct message {
    struct message *next;
    size_t length;
    unsigned char bytes[];
};

int main(void) {
    unsigned char buffer[64] = {0};
    struct message *list = NULL;
    while (ANY) {
        size_t length = ANY;
        if (length >= sizeof buffer)
            continue;
        struct message *message = malloc(sizeof *message + length);
        message->next = list;
        message->length = FAULTY ? length | 1 : length;
        memcpy(message->bytes, buffer, length);
        list = message;
    }
    while (list) {
        struct message *next = list->next;
        memcpy(buffer, list->bytes, list->length);
        free(list);
        list = next;
    }
    return 0;
}
