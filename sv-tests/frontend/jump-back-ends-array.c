// A jump to before its declaration ends a variable-length array.
int main(void) {
    int length = 2, *kept = 0;
again:
    if (kept)
        return *kept;
    int cells[length];
    cells[0] = 0;
    kept = cells;
    goto again;
}
