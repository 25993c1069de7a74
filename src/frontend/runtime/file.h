/* A `FILE`. `src/semantics/library/stream.rs` knows the offsets, and says what the members mean. */
#pragma once
#include <stdio.h>
#include <weald/model.h>

#define STREAM_MEMBERS \
  int state; \
  /* Zero, so that glibc's inline functions find nothing in the buffer and call the library. */ \
  char pointers[52]; \
  int access, ahead, is_buffer_used, past; \
  _Alignas(8) size_t buffer_size; \
  _Alignas(8) char *buffer; \
  _Alignas(8) long long position; \
  int descriptor, is_line_buffered; \
  struct stream *next_with_buffer; \
  /* A program may read all of a `FILE`. */ \
  char rest[sizeof(FILE) - 104 - sizeof(void *)];

struct stream { STREAM_MEMBERS };

enum { IS_STANDARD = 4, IS_IN_MEMORY = 8 };

/* The open streams that have a buffer of the program's. */
extern struct stream *__weald_with_buffers;
