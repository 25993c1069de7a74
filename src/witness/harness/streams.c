
/* Streams are glibc's own. They have no buffer, and take each byte from `events` and each error from `write_fails`. */
static ssize_t read_event(void *cookie, char *byte, size_t size) {
    static size_t used;
    int event = used < sizeof events / sizeof *events ? events[used++] : END;
    if (event == READ_ERROR) errno = EIO;
    return event == END ? 0 : event == READ_ERROR ? -1 : (*byte = event, 1);
}

static ssize_t write_event(void *cookie, const char *bytes, size_t size) {
    static size_t used;
    return NEXT(write_fails, used) ? (errno = ENOSPC, 0) : size;
}

static struct opened {
    /* Complemented, so that it keeps nothing from being a leak. */
    size_t file;
    int descriptor, access;
    struct opened *next;
} *opened;

static struct opened *find_opened(FILE *file) {
    struct opened *entry = opened;
    (void)*(volatile int *)file;
    while (entry && entry->file != ~(size_t)file) entry = entry->next;
    return entry;
}

FILE *__weald_open_stream(int descriptor, int access) {
    cookie_io_functions_t functions = {.read = read_event, .write = write_event};
    FILE *file = lasting(fopencookie(NULL, access == 1 ? "r" : access == 2 ? "w" : "r+", functions));
    struct opened *entry = lasting(malloc(sizeof *entry));
    *entry = (struct opened){~(size_t)file, descriptor, access, opened};
    opened = entry;
    setvbuf(file, NULL, _IONBF, 0);
    return file;
}

__attribute__((constructor(101))) static void replace_stdin(void) { stdin = __weald_open_stream(0, 1); }

int _IO_fclose(FILE *), _IO_fflush(FILE *);
long _IO_ftell(FILE *);
long long _IO_seekoff(FILE *, long long offset, int whence, int access);
void __fpurge(FILE *);

#define IF_IN_MEMORY(file, result) if (!find_opened(file) && file != stdout && file != stderr) return result

int __weald_access(FILE *file) { return find_opened(file) ? find_opened(file)->access : 2; }
int __weald_descriptor_of(FILE *file) { return find_opened(file) ? find_opened(file)->descriptor : 1 + (file == stderr); }
void __weald_seek(FILE *file, long long offset, int whence) { __fpurge(file), file->_flags &= ~_IO_EOF_SEEN; }
void __weald_reopen_stream(FILE *file, int access) { __fpurge(file), clearerr(file); }
void __weald_close_stream(FILE *file) { if (find_opened(file)) _IO_fclose(file); }

__attribute__((weak, visibility("hidden"))) int fflush(FILE *file) {
    if (!file || !find_opened(file)) return _IO_fflush(file);
    if (!(__weald_access(file) & 2) || write_event(NULL, "", 1)) return 0;
    return file->_flags |= _IO_ERR_SEEN, EOF;
}

/* AddressSanitizer does not watch glibc's. */
__attribute__((weak, visibility("hidden"))) char *gets(char *line) {
    size_t length = 0;
    int next;
    while ((next = getchar()) != EOF && next != '\n') line[length++] = next;
    return next == EOF && !length ? NULL : (line[length] = 0, line);
}
