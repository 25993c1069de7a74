/* A merge sort without recursion. Only a counter tells where the first of two runs ends. */
#include <stdlib.h>

#include "prelude.h"

struct node {
    struct node *next;
    int key;
};

static struct node *sort(struct node *list) {
    for (int width = 1, merges = 2; list && merges > 1; width *= 2) {
        struct node *first = list, *last = NULL;
        for (merges = 0; first; merges++) {
            struct node *second = first;
            int in_first = 0, in_second = width;
            do {
                second = second->next;
                in_first += second || !FAULTY || merges < 2 ? 1 : 2;
            } while (second && in_first < width);
            while (in_first > 0 || (in_second > 0 && second)) {
                struct node *least = first;
                if (in_first > 0 && (in_second <= 0 || !second || first->key <= second->key)) {
                    first = first->next;
                    in_first--;
                } else {
                    least = second;
                    second = second->next;
                    in_second--;
                }
                if (last)
                    last->next = least;
                else
                    list = least;
                last = least;
            }
            first = second;
        }
        last->next = NULL;
    }
    return list;
}

int main(void) {
    struct node *list = NULL;
    while (ANY) {
        struct node *node = malloc(sizeof *node);
        *node = (struct node){list, ANY};
        list = node;
    }
    for (list = sort(list); list;) {
        struct node *next = list->next;
        free(list);
        list = next;
    }
}
