/* What has no translation matters only to the runs that reach it. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

typedef int vector __attribute__((vector_size(16)));
extern char table[];
extern void hook(void) __attribute__((weak));

static int unusual(int choice) {
    vector sum = {1};
    __asm__ volatile("nop");
    if (hook) hook();
    return table[choice] + (sum + sum)[0] + __real__ 1.0i;
}

int main(void) {
    int rare = 0;
    CHECK(!rare || unusual(rare));
}
