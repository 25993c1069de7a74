/* Each round of the loop has an array of its own. */
int main(void) {
    int *earlier = 0;
    for (int size = 1; size < 3; size++) {
        int cells[size];
        if (earlier) *earlier = 0;
        earlier = cells;
    }
}
