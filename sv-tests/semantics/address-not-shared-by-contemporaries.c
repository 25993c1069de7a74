/* A freed head differs from every cell that lived beside it. */
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

int main(void) {
    struct node *head = malloc(sizeof *head), *p = head;
    head->next = malloc(sizeof *head);
    head->next->next = head;
    do {
        struct node *next = p->next;
        free(p);
        p = next;
    } while (p != head);
    return 0;
}
