/* glibc declares some parameters so. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

typedef union { int *number; char *text; } either __attribute__((transparent_union));
static int first(either pointer) { return pointer.number ? *pointer.number : -1; }

int main(void) {
    int three = 3;
    CHECK(first(&three) == 3 && first(0) == -1);
}
