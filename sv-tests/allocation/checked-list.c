/* Every allocation is checked, and a failure ends the building of the list. */
#include <stdlib.h>

struct node {
    struct node *next;
    char *name;
};

static struct node *new_node(struct node *next) {
    struct node *node = malloc(sizeof *node);
    if (!node)
        return NULL;
    node->name = calloc(8, 1);
    if (!node->name) {
        free(node);
        return NULL;
    }
    node->name[0] = 'a';
    node->next = next;
    return node;
}

int main(void) {
    struct node *list = NULL;
    for (int count = 0; count < 3; count++) {
        struct node *node = new_node(list);
        if (!node)
            break;
        list = node;
    }
    while (list) {
        struct node *next = list->next;
        free(list->name);
        free(list);
        list = next;
    }
    return 0;
}
