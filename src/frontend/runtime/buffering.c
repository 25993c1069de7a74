/* A buffer that the program gives to a stream must last until the stream is closed. */
#include <weald/file.h>

int __weald_access(FILE *);
void __weald_drop_buffer(FILE *);

__attribute__((destructor(101))) static void flush_at_exit(void) {
  while (__weald_with_buffers) __weald_drop_buffer((FILE *)__weald_with_buffers);
}

int __own_setvbuf(FILE *file, char *buffer, int mode, size_t size) {
  struct stream *stream = (struct stream *)file;
  __weald_access(file);
  if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
  if (!buffer && mode != _IONBF) return 0;
  __weald_drop_buffer(file);
  if (mode == _IONBF || !size) return 0;
  stream->buffer = buffer, stream->buffer_size = size, stream->is_line_buffered = mode == _IOLBF;
  stream->next_with_buffer = __weald_with_buffers;
  __weald_with_buffers = stream;
  return 0;
}

void __own_setbuffer(FILE *file, char *buffer, size_t size) { __own_setvbuf(file, buffer, buffer ? _IOFBF : _IONBF, size); }
void __own_setbuf(FILE *file, char *buffer) { __own_setbuffer(file, buffer, BUFSIZ); }
void __own_setlinebuf(FILE *file) { __own_setvbuf(file, NULL, _IOLBF, 0); }
