/* Lengths are fixed where a type is declared. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

static int corner(int rows, int columns, int grid[rows][columns]) { return grid[rows - 1][columns - 1]; }

int main(void) {
    int size = 3, grid[size][size + 1];
    typedef char name[size];
    size = 9;
    grid[2][3] = 7;
    int (*row)[size - 5] = grid;
    CHECK(corner(3, 4, grid) == 7 && sizeof grid == 48 && sizeof(name) == 3 && row + 1 == &grid[1]);
}
