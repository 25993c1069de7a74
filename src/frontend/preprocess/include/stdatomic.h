#ifndef _STDATOMIC_H
#define _STDATOMIC_H 1
/* A run that starts a thread is not followed, so these are the plain operations. */
typedef enum {
  memory_order_relaxed, memory_order_consume, memory_order_acquire,
  memory_order_release, memory_order_acq_rel, memory_order_seq_cst
} memory_order;
typedef _Atomic _Bool atomic_bool;
typedef _Atomic char atomic_char;
typedef _Atomic int atomic_int;
typedef _Atomic unsigned atomic_uint;
typedef _Atomic long atomic_long;
typedef _Atomic unsigned long atomic_ulong;
typedef _Atomic long long atomic_llong;
typedef _Atomic unsigned long long atomic_ullong;
typedef _Atomic __SIZE_TYPE__ atomic_size_t;
typedef _Atomic __INTPTR_TYPE__ atomic_intptr_t;
typedef _Atomic __UINTPTR_TYPE__ atomic_uintptr_t;
#define ATOMIC_VAR_INIT(value) (value)
#define __ATOMIC_UPDATE(object, operator, value) \
  ({ __auto_type __at = (object); __auto_type __new = (value); __auto_type __old = *__at; *__at operator __new; __old; })
#define atomic_thread_fence(order) ((void)(order))
#define atomic_load(object) ((void)0, *(object))
#define atomic_store(object, value) ((void)(*(object) = (value)))
#define atomic_init atomic_store
#define atomic_exchange(object, value) __ATOMIC_UPDATE(object, =, value)
#define atomic_fetch_add(object, value) __ATOMIC_UPDATE(object, +=, value)
#define atomic_fetch_sub(object, value) __ATOMIC_UPDATE(object, -=, value)
#define atomic_fetch_or(object, value) __ATOMIC_UPDATE(object, |=, value)
#define atomic_fetch_and(object, value) __ATOMIC_UPDATE(object, &=, value)
#define atomic_compare_exchange_strong(object, expected, value) \
  ({ __auto_type __at = (object); __auto_type __old = (expected); __typeof__(*__old) __new = (value); \
     *__at == *__old ? (*__at = __new, 1) : (*__old = *__at, 0); })
#define atomic_load_explicit(object, order) atomic_load(object)
#define atomic_store_explicit(object, value, order) atomic_store(object, value)
#define atomic_exchange_explicit(object, value, order) atomic_exchange(object, value)
#define atomic_fetch_add_explicit(object, value, order) atomic_fetch_add(object, value)
#define atomic_fetch_sub_explicit(object, value, order) atomic_fetch_sub(object, value)
#endif
