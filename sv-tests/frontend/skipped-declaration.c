// On the second lap `index` is a new variable, whose initialiser is skipped.
int main(void) {
    int cells[2] = {0};
    for (int lap = 0; lap < 2; lap++) {
        if (lap)
            goto use;
        int index = 1;
    use:
        cells[index]++;
    }
}
