#include <time.h>
int main(void) {
    static int visits[365];
    time_t now = time(NULL);
    visits[localtime(&now)->tm_yday]++;
}
