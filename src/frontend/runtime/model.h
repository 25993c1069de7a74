/* What the library's C is written with. `src/semantics/library/intrinsics.rs` has the other side. */
#pragma once

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;

#ifndef NULL
#define NULL ((void *)0)
#endif

/* Marks the definition of a variable, or of a helper that other files use. */
#define SHARED(name) name

/* Declares `list` and starts it. Ending one does nothing. */
#define ARGUMENTS_AFTER(last) __builtin_va_list list; __builtin_va_start(list, last)

/* Each is a violation unless the bytes can be accessed. */
void __weald_readable(const void *, size_t), __weald_writable(void *, size_t), __weald_string(const char *);
/* As `__weald_writable`, for a write that follows a long input. Replay does nothing, and so goes on to draw that. */
void __weald_will_write(void *, size_t);

/* Proofs cover the whole range. A bug that depends on the value is never confirmed. */
long __weald_unknown(long least, long most);
int __weald_unknown_int(int least, int most);
/* Each number from zero to `most`, on a path of its own. */
size_t __weald_each(size_t most);
int __weald_either(int this, int or_least, int or_most);
void __weald_forget(void *, size_t);
/* A pointer of which nothing is known. To use it is an obstacle. */
void *__weald_foreign(void);

/* Proofs cover the whole range, and replay takes `in_glibc`. */
long __weald_latitude(long in_glibc, long least, long most);
int __weald_latitude_int(int in_glibc, int least, int most);
/* A string of such a length. Replay gives up if `in_glibc` is null. */
char *__weald_string_like(const char *in_glibc, size_t least, size_t most);

/* Zeroed memory that the library owns: it is never a leak, and `free` does not take it. */
void *__weald_create(size_t), *__weald_map(size_t);
/* Makes it read-only. */
void __weald_protect(void *);
void __weald_release(void *);
/* For a result that a later call overwrites, or null. For a proof it dies, and replay forgets its content. */
void __weald_spoil(void *);
/* The size of the object that a pointer points into, or 0 if that is dead. */
size_t __weald_size(const void *);
int __weald_is_literal(const void *), __weald_is_static(const void *);

/* How many entries of a table come before the first that starts with a null pointer. */
size_t __weald_count(const void *, size_t entry_size);

/* Whether the forest engine is running, which may be given a model without loops that covers more. */
int __weald_approximates(void);

void __weald_set_errno(int);
#define FAIL(code, result) (__weald_set_errno(code), result)
/* Proofs cover any code in `errno`, and replay leaves it alone. */
void __weald_disturb_errno(void);
/* For a call that POSIX lets fail, and glibc does not. */
#define MAY_FAIL() (__weald_disturb_errno(), __weald_latitude_int(0, 0, 1))

/* Checks a `printf` format with its arguments, and gives the length of the text. */
int __weald_vformat(const char *, __builtin_va_list);

enum assumption { NO_SIGNALS, C_LOCALE, STABLE_SORT, SEARCH_ORDER, OPERANDS_LAST, SHORT_PATHS, SHORT_VARIABLES, WHOLE_FILE,
                  LASTING_VALUES, TREE_SHAPES, MEMORY_TERMINATORS, LASTING_MESSAGES };
/* Has the report of a proof print an assumption. */
void __weald_assume(enum assumption);
/* An obstacle: for every engine, and for replay alone. */
void __weald_unsupported(const char *what), __weald_unconfirmed(const char *what);
/* The run waits for ever. */
void __weald_block(void);
