/* GNU C that the parser reads only after it has been mended. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

__asm__(".text");
__float128 widest;
static __thread int counter = 3;
struct last_member_unended { int first; int second };
extern __inline __attribute__((gnu_inline)) int replaced(void) { return 1; }
int replaced(void) { return 2; }

int main(void) {
    __label__ done;
    __auto_type next = counter + 1L;
    int a$b = 0, größe = 2, steps = 0;
    CHECK((a$b ?: größe++) == 2 && (größe++ ?: 7) == 3 && größe == 4);
    CHECK(__builtin_types_compatible_p(long, __typeof__(next)) && __alignof__(counter) == 4);
    CHECK('\e' == 27 && replaced() == 2 && sizeof(struct last_member_unended) == 8 && sizeof widest == 16);
    switch (next) {
    case 1 ... 4: steps++; __attribute__((fallthrough));
    case 5: steps++; [[fallthrough]];
    default:
    }
unused: __attribute__((unused));
declares: int two = 2;
    CHECK(steps == two);
    ({ if (two) goto done; 0; });
    CHECK(0);
done:
}
