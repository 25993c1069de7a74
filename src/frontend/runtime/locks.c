/* Locks and their kin in a program with one thread. To wait for another thread is to wait for ever. */
#include <errno.h>
#include <pthread.h>
#include <threads.h>
#include <weald/model.h>

/* The kind is where glibc's initialisers put it. */
struct mutex { int depth, unused[sizeof(long) == 8 ? 3 : 2], kind; };
struct shared_lock { int readers, is_written; };

static int clear(void *object, size_t size) { return __builtin_memset(object, 0, size), 0; }
static int use(void *object, size_t size) { return __weald_writable(object, size), 0; }
static int wait_for_ever(void) { return __weald_block(), 0; }

int __own_pthread_mutexattr_init(int *kind) { return *kind = 0; }
int __own_pthread_mutexattr_destroy(int *kind) { return use(kind, sizeof *kind); }
int __own_pthread_mutexattr_settype(int *kind, int new) { return new < 0 || new > 3 ? EINVAL : (*kind = new, 0); }
int __own_pthread_mutexattr_gettype(const int *kind, int *copy) { return *copy = *kind, 0; }

int __own_pthread_mutex_init(struct mutex *mutex, const int *kind) {
  clear(mutex, sizeof(pthread_mutex_t));
  if (kind) mutex->kind = *kind;
  return 0;
}

int __own_pthread_mutex_trylock(struct mutex *mutex) {
  use(mutex, sizeof(pthread_mutex_t));
  return mutex->depth && mutex->kind != PTHREAD_MUTEX_RECURSIVE ? EBUSY : (mutex->depth++, 0);
}

int __own_pthread_mutex_lock(struct mutex *mutex) {
  if (!__own_pthread_mutex_trylock(mutex)) return 0;
  return mutex->kind == PTHREAD_MUTEX_ERRORCHECK ? EDEADLK : wait_for_ever();
}

int __own_pthread_mutex_unlock(struct mutex *mutex) {
  use(mutex, sizeof(pthread_mutex_t));
  if (mutex->depth) return mutex->depth--, 0;
  return mutex->kind == PTHREAD_MUTEX_RECURSIVE || mutex->kind == PTHREAD_MUTEX_ERRORCHECK ? EPERM : 0;
}

int __own_pthread_mutex_destroy(struct mutex *mutex) { return use(mutex, sizeof(pthread_mutex_t)), mutex->depth ? EBUSY : 0; }

int __own_pthread_spin_init(int *is_held, int is_shared) { return *is_held = 0; }
int __own_pthread_spin_destroy(int *is_held) { return use(is_held, sizeof *is_held); }
int __own_pthread_spin_trylock(int *is_held) { return *is_held ? EBUSY : (*is_held = 1, 0); }
int __own_pthread_spin_lock(int *is_held) { return __own_pthread_spin_trylock(is_held) ? wait_for_ever() : 0; }
int __own_pthread_spin_unlock(int *is_held) { return *is_held = 0; }

int __own_pthread_rwlock_init(struct shared_lock *lock, const void *attributes) { return clear(lock, sizeof(pthread_rwlock_t)); }
int __own_pthread_rwlock_destroy(struct shared_lock *lock) { return use(lock, sizeof(pthread_rwlock_t)); }
int __own_pthread_rwlock_tryrdlock(struct shared_lock *lock) { return lock->is_written ? EBUSY : (lock->readers++, 0); }
int __own_pthread_rwlock_trywrlock(struct shared_lock *lock) { return lock->is_written || lock->readers ? EBUSY : (lock->is_written = 1, 0); }
int __own_pthread_rwlock_rdlock(struct shared_lock *lock) { return __own_pthread_rwlock_tryrdlock(lock) ? EDEADLK : 0; }

int __own_pthread_rwlock_wrlock(struct shared_lock *lock) {
  return !__own_pthread_rwlock_trywrlock(lock) ? 0 : lock->is_written ? EDEADLK : wait_for_ever();
}

int __own_pthread_rwlock_unlock(struct shared_lock *lock) { return lock->is_written ? lock->is_written = 0 : (lock->readers--, 0); }

int __own_pthread_cond_init(void *condition, const void *attributes) { return clear(condition, sizeof(pthread_cond_t)); }
int __own_pthread_cond_destroy(void *condition) { return use(condition, sizeof(pthread_cond_t)); }
int __own_pthread_cond_signal(void *condition) { return use(condition, sizeof(pthread_cond_t)); }
int __own_pthread_cond_broadcast(void *condition) { return use(condition, sizeof(pthread_cond_t)); }

/* POSIX allows a wait to end for no reason. */
int __own_pthread_cond_wait(void *condition, void *mutex) {
  use(condition, sizeof(pthread_cond_t)), use(mutex, sizeof(pthread_mutex_t));
  return __weald_latitude_int(1, 0, 1) ? wait_for_ever() : 0;
}

int __own_pthread_cond_timedwait(void *condition, void *mutex, const struct timespec *end) {
  use(condition, sizeof(pthread_cond_t)), use(mutex, sizeof(pthread_mutex_t)), __weald_readable(end, sizeof *end);
  return __weald_latitude_int(ETIMEDOUT, 0, ETIMEDOUT);
}

int __own_pthread_once(int *state, void (*run)(void)) {
  enum { NEW, RUNNING, DONE };
  if (*state == RUNNING) wait_for_ever();
  if (*state == NEW) *state = RUNNING, run(), *state = DONE;
  return 0;
}

pthread_t __own_pthread_self(void) {
  static pthread_t self;
  return self ?: (self = __weald_latitude(0x70000000, -__LONG_MAX__ - 1, __LONG_MAX__) ?: 1);
}

int __own_pthread_equal(pthread_t one, pthread_t other) { return one == other; }

static void require_self(pthread_t thread) { if (thread != __own_pthread_self()) __weald_unsupported("threads"); }

static int is_detached;

int __own_pthread_detach(pthread_t thread) { return require_self(thread), is_detached ? EINVAL : (is_detached = 1, 0); }

int __own_pthread_join(pthread_t thread, void **result) {
  return require_self(thread), __weald_latitude_int(is_detached ? EINVAL : EDEADLK, 1, 4095);
}

/* Destructors do not run for the thread of `main` when the process ends. */
#define KEYS 16
static struct { int is_used; const void *value; } keys[KEYS];

int __own_pthread_key_create(unsigned *key, void (*destructor)(void *)) {
  unsigned index = 0;
  while (keys[index].is_used)
    if (++index == KEYS) __weald_unsupported("more than 16 keys of thread-specific data");
  return keys[index].is_used = 1, *key = index, 0;
}

static int is_key(unsigned key) { return key < KEYS && keys[key].is_used; }

int __own_pthread_key_delete(unsigned key) { return is_key(key) ? keys[key].value = NULL, keys[key].is_used = 0 : EINVAL; }
int __own_pthread_setspecific(unsigned key, const void *value) { return is_key(key) ? keys[key].value = value, 0 : EINVAL; }
void *__own_pthread_getspecific(unsigned key) { return is_key(key) ? (void *)keys[key].value : NULL; }

int __own_sem_init(unsigned *count, int is_shared, unsigned first) { return clear(count, 4 * sizeof(long)), *count = first, 0; }
int __own_sem_destroy(unsigned *count) { return use(count, 4 * sizeof(long)); }
int __own_sem_post(unsigned *count) { return *count == __INT_MAX__ ? FAIL(EOVERFLOW, -1) : (++*count, 0); }
int __own_sem_trywait(unsigned *count) { return *count ? --*count, 0 : FAIL(EAGAIN, -1); }
int __own_sem_wait(unsigned *count) { return *count ? --*count, 0 : wait_for_ever(); }
int __own_sem_getvalue(unsigned *count, int *copy) { return *copy = *count, 0; }

int __own_mtx_init(struct mutex *mutex, int type) { return __own_pthread_mutex_init(mutex, &(int){type & mtx_recursive}); }
int __own_mtx_lock(struct mutex *mutex) { return __own_pthread_mutex_lock(mutex); }
int __own_mtx_trylock(struct mutex *mutex) { return __own_pthread_mutex_trylock(mutex) ? thrd_busy : thrd_success; }
int __own_mtx_unlock(struct mutex *mutex) { return __own_pthread_mutex_unlock(mutex) ? thrd_error : thrd_success; }
void __own_mtx_destroy(struct mutex *mutex) { __own_pthread_mutex_destroy(mutex); }

int __own_mtx_timedlock(struct mutex *mutex, const struct timespec *end) {
  return __own_pthread_mutex_trylock(mutex) ? __weald_readable(end, sizeof *end), thrd_timedout : thrd_success;
}

int __own_cnd_init(void *condition) { return __own_pthread_cond_init(condition, NULL); }
int __own_cnd_signal(void *condition) { return __own_pthread_cond_signal(condition); }
int __own_cnd_broadcast(void *condition) { return __own_pthread_cond_signal(condition); }
int __own_cnd_wait(void *condition, void *mutex) { return __own_pthread_cond_wait(condition, mutex); }
void __own_cnd_destroy(void *condition) { __own_pthread_cond_destroy(condition); }

int __own_cnd_timedwait(void *condition, void *mutex, const struct timespec *end) {
  return __own_pthread_cond_timedwait(condition, mutex, end) ? thrd_timedout : thrd_success;
}

void __own_call_once(int *state, void (*run)(void)) { __own_pthread_once(state, run); }
int __own_tss_create(unsigned *key, void (*destructor)(void *)) { return __own_pthread_key_create(key, destructor); }
int __own_tss_set(unsigned key, void *value) { return __own_pthread_setspecific(key, value) ? thrd_error : thrd_success; }
void *__own_tss_get(unsigned key) { return __own_pthread_getspecific(key); }
void __own_tss_delete(unsigned key) { __own_pthread_key_delete(key); }
pthread_t __own_thrd_current(void) { return __own_pthread_self(); }
int __own_thrd_equal(pthread_t one, pthread_t other) { return one == other; }
int __own_thrd_sleep(const struct timespec *length, struct timespec *rest) { return nanosleep(length, rest); }
int __own_thrd_detach(pthread_t thread) { return __own_pthread_detach(thread) ? thrd_error : thrd_success; }
int __own_thrd_join(pthread_t thread, int *result) { return require_self(thread), thrd_error; }
void __own_thrd_yield(void) {}
