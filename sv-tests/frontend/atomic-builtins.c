// In one thread the atomic builtins are the plain operations.
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

#define ORDER __ATOMIC_SEQ_CST

int main(void) {
    unsigned char small = 250;
    CHECK(__sync_fetch_and_add(&small, 10) == 250 && __atomic_sub_fetch(&small, 5, ORDER) == 255);
    CHECK(__atomic_nand_fetch(&small, 15, ORDER) == 240 && __sync_or_and_fetch(&small, 1) == 241);
    _Atomic int count = 1;
    int expected = 2, next = 7;
    CHECK(!__atomic_compare_exchange_n(&count, &expected, 3, 0, ORDER, ORDER) && expected == 1);
    CHECK(__atomic_compare_exchange(&count, &expected, &next, 0, ORDER, ORDER) && ++count == 8);
    CHECK(__sync_val_compare_and_swap(&next, 7, 9) == 7 && !__sync_bool_compare_and_swap(&next, 7, 0));
    int cells[2], *cursor = cells;
    CHECK(__atomic_add_fetch(&cursor, sizeof(int), ORDER) == cells + 1);
    CHECK(__atomic_exchange_n(&cursor, 0, ORDER) == cells + 1 && !__atomic_load_n(&cursor, ORDER));
    struct { short low, high; } __attribute__((aligned(4))) shared = {1, 2}, own = {3, 4};
    __atomic_exchange(&shared, &own, &own, ORDER);
    CHECK(shared.high == 4 && own.high == 2);
    _Bool flag = 0;
    CHECK(!__atomic_test_and_set(&flag, ORDER) && __atomic_test_and_set(&flag, ORDER));
    __atomic_clear(&flag, ORDER);
    __sync_synchronize();
    CHECK(!flag && __sync_lock_test_and_set(&next, 1) == 9);
}
