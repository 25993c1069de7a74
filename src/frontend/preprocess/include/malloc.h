#ifndef _MALLOC_H
#define _MALLOC_H 1
#include <stddef.h>
#include <stdio.h>
void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void *memalign(size_t, size_t);
void *valloc(size_t);
void free(void *);
size_t malloc_usable_size(void *);
void *reallocarray(void *, size_t, size_t);
#endif
