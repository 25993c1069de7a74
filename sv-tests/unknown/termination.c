/* Termination is not a property that Weald decides, however plain the case. */
int main(void) {
    return 0;
}
