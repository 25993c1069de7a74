// Assembly gives the variable a second name.
int slot;
__asm__(".set same_slot, slot");
extern int same_slot;

int main(void) {
    int cells[1];
    same_slot = 1;
    cells[slot] = 0;
}
