// Assembly without instructions passes values on. Stray semicolons and empty braces are allowed.
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

struct pair { ; int first;; int second; };

int main(void) {
    int calls = 0, in = 5, out;
    struct pair pair = {1, 2};
    __asm__ volatile("" ::: "memory");
    __asm__("" : "=r"(out), "+r"(in) : "0"(in + 1), [unused] "g"(calls++), "m"(pair));
    asm volatile("# wait\n\trep; nop");
    pair = (struct pair){};
    CHECK(out == 6 && in == 5 && calls == 1 && pair.second == 0);
}
