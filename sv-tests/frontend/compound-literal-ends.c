/* A compound literal lives to the end of its block. */
int main(void) {
    int *cells;
    { cells = (int[]){1, 2}; }
    return cells[1];
}
