/* One word as a type, a tag, a member, a label, a parameter and a variable. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

typedef struct item { int item; } item;

static int value_of(item item) { return item.item; }
static int twice(item *const item) { return 2 * item->item; }

int main(void) {
    item first = {.item = 4};
    for (int item = 0; item < 2; item++) first.item += item;
    {
        enum { item = 5 };
        CHECK(value_of(first) == item);
    }
    goto item;
item:;
    item item = first;
    CHECK(twice(&item) == 10);
}
