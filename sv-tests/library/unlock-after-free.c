#include <pthread.h>
#include <stdlib.h>
int main(void) {
    pthread_mutex_t *lock = malloc(sizeof *lock);
    pthread_mutex_init(lock, NULL);
    pthread_mutex_lock(lock);
    free(lock);
    pthread_mutex_unlock(lock);
}
