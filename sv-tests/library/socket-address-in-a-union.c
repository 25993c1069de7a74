// glibc declares the parameter so under _GNU_SOURCE.
struct address { short family; char data[14]; };
typedef union { const struct address *any; const void *other; } argument __attribute__((transparent_union));
int socket(int, int, int), bind(int, argument, unsigned);
int main(void) {
    struct address address = {2};
    return bind(socket(2, 1, 0), &address, sizeof address);
}
