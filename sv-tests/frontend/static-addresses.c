/* Initialisers of static objects that need addresses, and declarations that are completed later. */
#include <stddef.h>

void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

struct node { char tag; struct node *next; } ring[2] = {{'a', ring + 1}, {'b', &ring[0]}};
extern int table[];
static const char *suffix = "a" "bc" + 1;
static int *pair = (int[]){1, 2}, distance = &ring[1] - &ring[0];
static char padding[(size_t) & ((struct node *)0)->next];
static int second(void) { return table[1]; }
int table[] = {[1] = 6};

int main(void) {
    CHECK(ring->next->next == ring && *suffix == 'b' && pair[1] == 2);
    CHECK(distance == 1 && sizeof padding == 4 && second() == 6);
}
