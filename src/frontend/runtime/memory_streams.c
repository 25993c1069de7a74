/* `fmemopen` and `open_memstream`. Unlike a file, such a stream keeps its content.

   A call of `NAME` on one goes to `__weald_memory_NAME` instead, whose parameter `stream` says which argument to look
   at: see `src/semantics/diversion.rs`. The forest engine forgets the content, and reads from a file in its place. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <weald/file.h>

enum { READS = 1, WRITES = 2, NO_DELIMITER = -2 };

/* The interpreter knows this tag. */
typedef struct __weald_memory {
  STREAM_MEMBERS
  int mode, appends, owns_bytes, is_at_end, has_failed, is_pending, has_overflowed, is_seen, is_lost, is_tight;
  /* `copy` has the output that is pending from `start` on, or else, if `is_seen`, what a read may have taken. */
  char *bytes, *copy;
  size_t size, length, at, start;
  /* Where a stream that grows shows its buffer. */
  char **shown;
  size_t *shown_length;
  FILE *stand_in;
  void *const *functions;
} memory;

FILE *__weald_open_stream(int descriptor, int access);
void __weald_close_stream(FILE *), __weald_seek(FILE *, long long offset, int whence);
size_t __weald_line_length(FILE *, int delimiter);
void __weald_take_line(FILE *, int delimiter, char *, size_t length);

static int pending_streams;

__attribute__((destructor(101))) static void require_flushed(void) {
  if (pending_streams) __weald_unsupported("output to memory that is pending at exit");
}

static void set_pending(memory *stream, int is_pending) {
  if (stream->is_pending != is_pending) pending_streams += is_pending ? 1 : -1;
  stream->is_pending = is_pending;
}

static int fail(memory *stream, int code) { return stream->has_failed = 1, FAIL(code, 0); }

static void require_position(const memory *stream) {
  if (stream->is_lost) __weald_unsupported("a stream in memory whose position is unspecified");
}

/* Output. Each function tells whether it has succeeded. */

/* A tight buffer has no byte to spare and moves at every write, which is the worst that POSIX allows. */
static int grow(memory *stream, size_t needed) {
  size_t size = stream->is_tight ? needed + 1 : stream->size;
  if (!stream->is_tight && needed <= size) return 1;
  while (size < needed) size = 2 * size + 100;
  char *larger = realloc(stream->bytes, size);
  if (!larger) return __weald_unconfirmed("a buffer that cannot grow"), fail(stream, ENOMEM);
  if (!stream->is_tight) memset(larger + stream->size, 0, size - stream->size);
  stream->bytes = larger, stream->size = size;
  return 1;
}

static int write_anything(memory *stream) {
  set_pending(stream, 1);
  if (!stream->shown) return __weald_forget(stream->bytes, stream->size), __weald_unknown_int(0, 1) || fail(stream, ENOSPC);
  char *other = malloc(1);
  if (!other) return fail(stream, ENOMEM);
  return free(stream->bytes), stream->bytes = other, 1;
}

/* Until the flush, the bytes concerned may or may not have been written. */
static int write_within(memory *stream, const char *data, size_t count) {
  if (!stream->is_pending) stream->start = stream->at = stream->appends ? stream->length : stream->at;
  set_pending(stream, 1), stream->is_seen = 0;
  size_t at = stream->at, kept = count < stream->size - at ? count : stream->size - at, end = stream->at += kept;
  memcpy(stream->copy + at, data, kept);
  __weald_forget(stream->bytes + at, kept + (end < stream->size && end > stream->length));
  stream->past = data[count - 1];
  if (kept < count) stream->has_overflowed += count < BUFSIZ ? count : BUFSIZ;
  if (!stream->has_overflowed) return 1;
  if (end - stream->start + stream->has_overflowed >= BUFSIZ) __weald_unsupported("much output that does not fit `fmemopen`");
  return __weald_latitude_int(1, 0, 1) || fail(stream, ENOSPC);
}

static int write_bytes(memory *stream, const char *data, size_t count) {
  __weald_readable(data, count), require_position(stream);
  if (!count) return 1;
  if (!(stream->mode & WRITES)) return fail(stream, EBADF);
  if (__weald_approximates()) return write_anything(stream);
  if (!stream->shown) return write_within(stream, data, count);
  if (!grow(stream, stream->at + count)) return 0;
  set_pending(stream, 1), memcpy(stream->bytes + stream->at, data, count);
  return stream->at += count, 1;
}

static int show(memory *stream) {
  if (!__weald_approximates()) {
    if (!stream->is_tight && !grow(stream, stream->at + 1)) return 0;
  } else if (stream->is_pending) {
    size_t length = __weald_unknown(0, __LONG_MAX__ - 1);
    char *other = malloc(length + 1);
    if (!other) return fail(stream, ENOMEM);
    __weald_forget(other, length), free(stream->bytes);
    stream->bytes = other, stream->at = length;
  }
  set_pending(stream, 0), stream->bytes[stream->at] = 0;
  *stream->shown = stream->bytes, *stream->shown_length = stream->at;
  return 1;
}

static int flush(memory *stream) {
  if (stream->shown) return show(stream);
  if (!stream->is_pending) return 1;
  if (__weald_approximates()) {
    int succeeds = write_anything(stream);
    return set_pending(stream, 0), succeeds;
  }
  /* `past` is the last byte of the output. */
  size_t start = stream->start, end = stream->at, terminators = stream->past != 0;
  set_pending(stream, 0);
  if (!stream->has_overflowed || start + terminators < stream->size) {
    memcpy(stream->bytes + start, stream->copy + start, end - start);
    if (end > stream->length && terminators && (end < stream->size || !stream->appends)) stream->bytes[end - (end == stream->size)] = 0;
    if (end > stream->length) stream->length = end;
  }
  return !stream->has_overflowed || (stream->is_lost = 1, fail(stream, ENOSPC));
}

int SHARED(__weald_memory_fputc)(int character, memory *stream) {
  unsigned char byte = character;
  return write_bytes(stream, (char *)&byte, 1) ? byte : EOF;
}

int SHARED(__weald_memory_putc)(int character, memory *stream) { return __weald_memory_fputc(character, stream); }

int SHARED(__weald_memory_fputs)(const char *text, memory *stream) {
  return write_bytes(stream, text, strlen(text)) ? __weald_latitude_int(1, 0, __INT_MAX__) : EOF;
}

size_t SHARED(__weald_memory_fwrite)(const void *data, size_t each, size_t count, memory *stream) {
  return !each || !count ? 0 : write_bytes(stream, data, each * count) ? count : __weald_unknown(0, count - 1);
}

int SHARED(__weald_memory_vfprintf)(memory *stream, const char *format, va_list list) {
  if (!(stream->mode & WRITES)) return fail(stream, EBADF), -1;
  if (__weald_approximates()) {
    int length = __weald_vformat(format, list);
    return write_anything(stream) ? length : -1;
  }
  va_list again;
  va_copy(again, list);
  int length = vsnprintf(NULL, 0, format, again);
  char text[length + 1ul];
  vsnprintf(text, sizeof text, format, list);
  return write_bytes(stream, text, length) ? length : -1;
}

int SHARED(__weald_memory_fprintf)(memory *stream, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return __weald_memory_vfprintf(stream, format, list);
}

/* POSIX drops a character that was pushed back, and not every glibc does. */
int SHARED(__weald_memory_fflush)(memory *stream) {
  if (stream->ahead || (stream->stand_in && ((struct stream *)stream->stand_in)->ahead)) __weald_unsupported("`fflush` after `ungetc`");
  return flush(stream) ? 0 : EOF;
}

/* Input. */

static int may_read(memory *stream) {
  if (stream->shown) __weald_unsupported("reading from `open_memstream`");
  return stream->mode & READS ? flush(stream) : fail(stream, EBADF);
}

static FILE *stand_in(memory *stream) {
  return may_read(stream), __weald_readable(stream->bytes, stream->size), stream->stand_in;
}

static void read_ahead(memory *stream) {
  if (stream->is_seen) return;
  if (stream->length > BUFSIZ && __weald_size(stream->bytes) < stream->length) __weald_unconfirmed("a read that may stop in time");
  memcpy(stream->copy, stream->bytes, stream->length), stream->is_seen = 1;
}

static int next_byte(memory *stream) {
  if (!may_read(stream)) return EOF;
  require_position(stream);
  if (stream->ahead) {
    int byte = stream->ahead - 1;
    return stream->ahead = 0, byte;
  }
  if (stream->at >= stream->length) return stream->is_at_end = 1, EOF;
  read_ahead(stream);
  if (!__weald_size(stream->bytes) || stream->bytes[stream->at] != stream->copy[stream->at])
    __weald_unsupported("a buffer of `fmemopen` that changes while it is read");
  return (unsigned char)stream->bytes[stream->at++];
}

/* Reads up to a delimiter, and stores unless `to` is null. */
static size_t take(memory *stream, char *to, size_t most, int delimiter) {
  size_t count = 0;
  for (int byte = EOF; count < most && byte != delimiter && (byte = next_byte(stream)) != EOF; count++)
    if (to) to[count] = byte;
  return count;
}

/* The same, but leaves what it finds to be read again. */
static size_t peek(memory *stream, char *to, int delimiter) {
  size_t at = stream->at;
  int ahead = stream->ahead, is_at_end = stream->is_at_end;
  size_t count = take(stream, to, -1, delimiter);
  if (count) stream->at = at, stream->ahead = ahead, stream->is_at_end = is_at_end;
  return count;
}

int SHARED(__weald_memory_fgetc)(memory *stream) { return __weald_approximates() ? getc(stand_in(stream)) : next_byte(stream); }
int SHARED(__weald_memory_getc)(memory *stream) { return __weald_memory_fgetc(stream); }

int SHARED(__weald_memory_ungetc)(int character, memory *stream) {
  if (__weald_approximates()) return ungetc(character, stand_in(stream));
  if (character == EOF) return EOF;
  if (stream->ahead || !(stream->mode & READS)) __weald_unsupported("pushing back more than one character, or onto output");
  return stream->is_at_end = 0, (stream->ahead = (unsigned char)character + 1) - 1;
}

char *SHARED(__weald_memory_fgets)(char *line, int size, memory *stream) {
  if (__weald_approximates()) return fgets(line, size, stand_in(stream));
  if (size <= 0) return NULL;
  size_t length = take(stream, line, size - 1, '\n');
  return length || size == 1 ? line[length] = 0, line : NULL;
}

size_t SHARED(__weald_memory_fread)(void *to, size_t each, size_t count, memory *stream) {
  if (__weald_approximates()) return fread(to, each, count, stand_in(stream));
  return each ? take(stream, to, each * count, NO_DELIMITER) / each : 0;
}

size_t SHARED(__weald_memory___weald_line_length)(memory *stream, int delimiter) {
  if (__weald_approximates()) return __weald_line_length(stand_in(stream), delimiter);
  return stream->has_failed ? 0 : peek(stream, NULL, (unsigned char)delimiter);
}

void SHARED(__weald_memory___weald_take_line)(memory *stream, int delimiter, char *line, size_t length) {
  if (__weald_approximates()) return __weald_take_line(stream->stand_in, delimiter, line, length);
  line[take(stream, line, -1, (unsigned char)delimiter)] = 0;
}

/* Makes a format that reads the same and stores only how much that is. It needs twice the room, and three bytes. */
static void write_counting_format(char *to, const char *format) {
  while (*format) {
    if ((*to++ = *format++) != '%') continue;
    if (*format == '%') {
      *to++ = *format++;
      continue;
    }
    format += *format == '*';
    size_t length = strspn(format, "0123456789hjlmqtzL");
    if (!format[length] || format[length] == '$') __weald_unsupported("this format for a stream in memory");
    if (format[length] == '[') length += 2 + (format[length + 1] == '^'), length += strcspn(format + length, "]");
    if (format[length++] == 'n') to--;
    else *to = '*', to = (char *)memcpy(to + 1, format, length) + length;
    format += length;
  }
  strcpy(to, "%n");
}

int SHARED(__weald_memory_vfscanf)(memory *stream, const char *format, va_list list) {
  if (__weald_approximates()) return vfscanf(stand_in(stream), format, list);
  if (!may_read(stream)) return EOF;
  char rest[stream->length + 2], counting[2 * strlen(format) + 3];
  int was_at_end = stream->is_at_end, used = -1;
  size_t length = peek(stream, rest, NO_DELIMITER);
  rest[length] = 0, write_counting_format(counting, format), sscanf(rest, counting, &used);
  if (strlen(rest) < length && (size_t)used >= strlen(rest)) __weald_unsupported("`fscanf` on memory that has a zero");
  int result = vsscanf(rest, format, list);
  if (used < 0 && result != EOF) return stream->is_lost = 1, result;
  take(stream, NULL, used, NO_DELIMITER);
  /* That depends on whether the last directive has looked ahead. */
  if (used == length) stream->is_at_end = was_at_end ?: __weald_unknown_int(0, 1);
  return result;
}

int SHARED(__weald_memory_fscanf)(memory *stream, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return __weald_memory_vfscanf(stream, format, list);
}

/* State and position. */

static int truth(int holds) { return holds ? __weald_latitude_int(1, -__INT_MAX__ - 1, __INT_MAX__) ?: 1 : 0; }

int SHARED(__weald_memory_feof)(memory *stream) {
  return stream->stand_in ? feof(stream->stand_in) : (require_position(stream), truth(stream->is_at_end));
}

int SHARED(__weald_memory_ferror)(memory *stream) { return truth(stream->has_failed); }
int SHARED(__weald_memory_fileno)(memory *stream) { return FAIL(EBADF, -1); }

void SHARED(__weald_memory_clearerr)(memory *stream) {
  stream->is_at_end = stream->has_failed = 0;
  if (stream->stand_in) clearerr(stream->stand_in);
}

long SHARED(__weald_memory_ftell)(memory *stream) {
  if (__weald_approximates() || stream->has_overflowed) return __weald_unknown(-1, __LONG_MAX__);
  return require_position(stream), stream->at - (stream->ahead != 0);
}

int SHARED(__weald_memory_fseeko64)(memory *stream, long long offset, int whence) {
  if (stream->shown) __weald_unsupported("seeking in `open_memstream`");
  if (!flush(stream)) return -1;
  if (__weald_approximates()) {
    if (stream->mode & READS) __weald_readable(stream->bytes, stream->size);
    if (__weald_unknown_int(0, 1)) return FAIL(EINVAL, -1);
    return __weald_seek(stream->stand_in, 0, SEEK_SET), 0;
  }
  if (whence == SEEK_CUR) offset += __weald_memory_ftell(stream);
  if (whence == SEEK_END) offset += stream->length;
  if (stream->has_overflowed || whence < SEEK_SET || whence > SEEK_END || offset < 0 || offset > stream->size)
    return stream->is_lost = 1, FAIL(EINVAL, -1);
  stream->at = offset, stream->ahead = stream->is_at_end = stream->is_lost = stream->is_seen = 0;
  if (offset && whence == SEEK_SET && stream->mode & READS) read_ahead(stream);
  return 0;
}

/* Opening and closing. */

int SHARED(__weald_memory_fclose)(memory *stream) {
  int succeeds = flush(stream);
  if (stream->shown && !(*stream->shown = succeeds ? realloc(stream->bytes, stream->at + 1) : NULL)) stream->owns_bytes = 1;
  if (stream->owns_bytes) free(stream->bytes);
  if (stream->copy) __weald_release(stream->copy);
  if (stream->stand_in) __weald_close_stream(stream->stand_in);
  set_pending(stream, 0), __weald_release(stream);
  return succeeds ? 0 : EOF;
}

/* Only what is named is linked. */
static void *const functions[] = {
  __weald_memory_fputc, __weald_memory_putc, __weald_memory_fputs, __weald_memory_fwrite, __weald_memory_fprintf,
  __weald_memory_fflush, __weald_memory_getc, __weald_memory_ungetc, __weald_memory_fgets, __weald_memory_fread,
  __weald_memory___weald_line_length, __weald_memory___weald_take_line, __weald_memory_fscanf, __weald_memory_feof,
  __weald_memory_ferror, __weald_memory_fileno, __weald_memory_clearerr, __weald_memory_fseeko64, __weald_memory_fclose,
};

static memory *open_memory(char *bytes, size_t size, int mode) {
  memory *stream = __weald_create(sizeof *stream);
  stream->access = IS_IN_MEMORY, stream->functions = functions;
  stream->bytes = bytes, stream->size = size, stream->mode = mode;
  /* For glibc's inline functions. */
  __weald_forget(&stream->state, sizeof stream->state);
  return stream;
}

FILE *__own_fmemopen(char *bytes, size_t size, const char *mode) {
  __weald_assume(MEMORY_TERMINATORS);
  if (*mode != 'r' && *mode != 'w' && *mode != 'a') return FAIL(EINVAL, NULL);
  if (!size && __weald_latitude_int(0, 0, 1)) return FAIL(EINVAL, NULL);
  /* It allocates in any case, and so can fail. */
  char *own = malloc(bytes ? 1 : size);
  if (!own) return NULL;
  if (bytes) free(own), own = NULL;
  memory *stream = open_memory(bytes ?: own, size, strchr(mode, '+') ? READS | WRITES : *mode == 'r' ? READS : WRITES);
  stream->owns_bytes = !bytes, stream->appends = *mode == 'a';
  if (size && (own || (*mode == 'w' && mode[1] == '+'))) *stream->bytes = 0;
  if (stream->appends) stream->at = strnlen(stream->bytes, size);
  stream->length = *mode == 'r' ? size : stream->at;
  if (__weald_approximates()) stream->stand_in = __weald_open_stream(-1, READS);
  else stream->copy = __weald_create(size);
  return (FILE *)stream;
}

FILE *__own_open_memstream(char **shown, size_t *shown_length) {
  if (!shown || !shown_length) __weald_unsupported("`open_memstream` with a null pointer");
  int is_tight = __weald_approximates() || __weald_latitude_int(0, 0, 1);
  char *bytes = calloc(is_tight ? 1 : BUFSIZ, 1);
  if (!bytes) return NULL;
  memory *stream = open_memory(bytes, is_tight ? 1 : BUFSIZ, WRITES);
  stream->shown = shown, stream->shown_length = shown_length, stream->is_tight = is_tight;
  return (FILE *)stream;
}
