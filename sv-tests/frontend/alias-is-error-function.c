// The error function is known by that name, whatever others it has.
void give_up(void) {}
void reach_error(void) __attribute__((alias("give_up")));

int main(void) { reach_error(); }
