#ifndef _THREADS_H
#define _THREADS_H 1
#include <time.h>
#define thread_local _Thread_local
typedef pthread_t thrd_t;
typedef pthread_mutex_t mtx_t;
typedef pthread_cond_t cnd_t;
typedef int (*thrd_start_t)(void *);
enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };
enum { mtx_plain, mtx_recursive, mtx_timed };
int thrd_create(thrd_t *, thrd_start_t, void *), thrd_join(thrd_t, int *);
int mtx_init(mtx_t *, int), mtx_lock(mtx_t *), mtx_unlock(mtx_t *);
#define TSS_DTOR_ITERATIONS 4
#define ONCE_FLAG_INIT {0}
typedef struct { int __state; } once_flag;
typedef unsigned tss_t;
typedef void (*tss_dtor_t)(void *);
int mtx_trylock(mtx_t *), mtx_timedlock(mtx_t *, const struct timespec *), thrd_equal(thrd_t, thrd_t);
int cnd_init(cnd_t *), cnd_signal(cnd_t *), cnd_broadcast(cnd_t *), cnd_wait(cnd_t *, mtx_t *);
int cnd_timedwait(cnd_t *, mtx_t *, const struct timespec *), thrd_sleep(const struct timespec *, struct timespec *);
int tss_create(tss_t *, tss_dtor_t), tss_set(tss_t, void *);
void mtx_destroy(mtx_t *), cnd_destroy(cnd_t *), call_once(once_flag *, void (*)(void)), thrd_yield(void);
void *tss_get(tss_t), tss_delete(tss_t);
thrd_t thrd_current(void);
int thrd_detach(thrd_t);
void thrd_exit(int);
#endif
