/* The standard streams, and the life of any other. A harness has its own version of the helpers. */
#include <weald/file.h>

/* The interpreter knows this tag, and warns of such an object that is left at the end. */
struct __weald_opened { STREAM_MEMBERS };

static struct stream standard_input = {.access = IS_STANDARD | 1};
static struct stream standard_output = {.access = IS_STANDARD | 2, .descriptor = 1};
static struct stream standard_error = {.access = IS_STANDARD | 2, .descriptor = 2};
FILE *SHARED(stdin) = (FILE *)&standard_input;
FILE *SHARED(stdout) = (FILE *)&standard_output;
FILE *SHARED(stderr) = (FILE *)&standard_error;
struct stream *SHARED(__weald_with_buffers);

int __weald_access(FILE *);

FILE *SHARED(__weald_open_stream)(int descriptor, int access) {
  struct __weald_opened *stream = __weald_create(sizeof *stream);
  stream->access = access;
  stream->descriptor = descriptor;
  return (FILE *)stream;
}

int SHARED(__weald_descriptor_of)(FILE *file) { return __weald_access(file), ((struct stream *)file)->descriptor; }

void SHARED(__weald_drop_buffer)(FILE *file) {
  struct stream *stream = (struct stream *)file, **link = &__weald_with_buffers;
  if (!stream->buffer) return;
  if (stream->is_buffer_used && stream->access & 2) {
    if (stream->is_line_buffered && !__weald_size(stream->buffer)) __weald_unconfirmed("a line that may be unfinished");
    __weald_readable(stream->buffer, 1);
  }
  while (*link != stream) link = &(*link)->next_with_buffer;
  *link = stream->next_with_buffer;
  stream->buffer = NULL, stream->next_with_buffer = NULL, stream->buffer_size = stream->is_buffer_used = 0;
}

void SHARED(__weald_reopen_stream)(FILE *file, int access) {
  struct stream *stream = (struct stream *)file;
  __weald_drop_buffer(file);
  stream->access = access;
  stream->state = stream->ahead = stream->past = 0;
}

void SHARED(__weald_close_stream)(FILE *file) {
  __weald_reopen_stream(file, 0);
  if (!__weald_is_static(file)) __weald_release(file);
}

int __own_getchar(void) { return getc(stdin); }
int __own_vscanf(const char *format, va_list list) { return vfscanf(stdin, format, list); }
int __own_scanf(const char *format, ...) { ARGUMENTS_AFTER(format); return vfscanf(stdin, format, list); }

void __own_flockfile(FILE *file) { __weald_access(file); }
void __own_funlockfile(FILE *file) { __weald_access(file); }
int __own_ftrylockfile(FILE *file) { return __weald_access(file), 0; }
