// Labels, aliases and weak references give one object several names.
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

int level = 1;
extern int by_label __asm__("level");
extern int by_alias __attribute__((alias("level")));
static int by_reference __attribute__((weakref("level")));
extern int by_pragma;
#pragma weak by_pragma = level

static int twice(int number) __asm__("doubled");
static int twice(int number) { return 2 * number; }
int doubled(int);
int also_twice(int) __attribute__((alias("doubled")));
unsigned long length_of(const char *) __asm__("str" "len");

int main(void) {
    extern int in_a_block __asm__("level");
    by_label++, by_alias++, by_reference++, by_pragma++, in_a_block++;
    CHECK(level == 6 && &by_alias == &level);
    CHECK(doubled(2) == 4 && also_twice(3) == 6 && length_of("four") == 4);
}
