// A computed jump ends the block that it leaves.
int main(void) {
    int *kept;
    void *way = &&out;
    {
        int inner = 0;
        kept = &inner;
        goto *way;
    }
out:
    return *kept;
}
