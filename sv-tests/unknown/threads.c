/* Threads are not modelled. */
#include <pthread.h>
#include <stdlib.h>

static void *release(void *block) {
    free(block);
    return NULL;
}

int main(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, release, malloc(1));
    pthread_join(thread, NULL);
    return 0;
}
