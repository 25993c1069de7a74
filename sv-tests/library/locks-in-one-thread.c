#include <errno.h>
#include <pthread.h>
void reach_error(void);
static int runs;
static void start(void) { runs++; }
int main(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_once(&once, start), pthread_once(&once, start);
    if (runs != 1 || pthread_mutex_lock(&lock) || pthread_mutex_trylock(&lock) != EBUSY) reach_error();
    if (pthread_mutex_unlock(&lock) || pthread_mutex_destroy(&lock)) reach_error();
}
