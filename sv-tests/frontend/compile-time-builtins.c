// What GCC works out without optimisation.
#include <string.h>
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

#define SIZES(pointer, whole, member) \
    CHECK(__builtin_object_size(pointer, 0) == (size_t)whole && __builtin_object_size(pointer, 1) == (size_t)member)

struct record { char name[8]; int id; char rows[2][3]; } global;
static const char later[] = "z";
enum colour { RED };
enum size { SMALL };

int main(void) {
    struct record local, *pointer = &local;
    char line[10];
    SIZES(line, 10, 10), SIZES(&line[4], 6, 6), SIZES(line + 4, 6, -1), SIZES("abc", 4, 4);
    SIZES(local.name, 20, 8), SIZES(&global.id, 12, 4), SIZES(&global.rows[1][1], 4, 2);
    SIZES(pointer, -1, -1), SIZES(pointer->name, -1, -1);
    CHECK(__builtin_object_size(pointer, 2) == 0 && __builtin_object_size(line, 2) == 10);

    int number = 0;
    CHECK(__builtin_constant_p(2 * 3) && __builtin_constant_p("a") && __builtin_constant_p(strlen("a")));
    CHECK(!__builtin_constant_p(number) && !__builtin_constant_p(number * 4 + 1) && !__builtin_constant_p((1, 2)));

    const char earlier[] = "a";
    CHECK(strcmp("x", "b") == 1 && strcmp(earlier, later) == -1 && memcmp("ax", "ab", 2) == 1);
    CHECK(!__builtin_types_compatible_p(enum colour, enum size) && __builtin_types_compatible_p(enum size, unsigned));
    CHECK(__builtin_add_overflow_p(200, 100, (unsigned char)0) && !__builtin_mul_overflow_p(9, 9, (char)0));
    enum { WIDTH = 32 - __builtin_clz(100), SWAPPED = __builtin_bswap16(0x1234) };
    _Alignas(64) char aligned[3];
    CHECK(WIDTH == 7 && SWAPPED == 0x3412 && __builtin_classify_type(local) == 12 && __alignof__(aligned) == 64);
    CHECK(_Generic((_Atomic int *)0, int *: 0, default: 1) && _Generic(pointer, struct record *restrict: 0, default: 1));
    CHECK(__builtin_FUNCTION()[0] == 'm' && __INCLUDE_LEVEL__ == 0 && linux);
    CHECK(__has_attribute(cleanup) && __has_builtin(__builtin_expect) && !__has_attribute(no_such_thing));
}
