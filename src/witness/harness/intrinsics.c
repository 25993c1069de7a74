
/* The functions that meet the world outside are replaced by Weald's models of them, which make the run's choices. So
   no file, process or socket is touched. This is what the models are built on. */
size_t malloc_usable_size(void *);

static long long next_number(void) {
    static size_t used;
    return NEXT(numbers, used);
}

long __weald_any(long least, long most) { return next_number(); }
int __weald_any_int(int least, int most) { return next_number(); }
long __weald_result(long least, long most) { return next_number(); }
int __weald_result_int(int least, int most) { return next_number(); }
long __weald_tell(FILE *file) { return next_number(); }
long __weald_unknown(long least, long most) { return least; }
int __weald_unknown_int(int least, int most) { return least; }
long __weald_latitude(long in_glibc, long least, long most) { return in_glibc; }
int __weald_latitude_int(int in_glibc, int least, int most) { return in_glibc; }
char *__weald_string_like(const char *in_glibc, size_t least, size_t most) { return (char *)in_glibc; }

int __weald_fails(int code, ...) {
    code = next_number();
    return code ? FAIL(code, 1) : 0;
}

size_t __weald_receive(void *buffer, size_t least, size_t most) {
    size_t length = next_number();
    for (size_t index = 0; index < length; index++) ((char *)buffer)[index] = next_number();
    return length;
}

size_t __weald_receive_text(char *buffer, size_t least, size_t most) { return __weald_receive(buffer, least, most); }
size_t __weald_receive_name(char *buffer, size_t least, size_t most) { return __weald_receive_string(buffer, least, most); }

size_t __weald_receive_string(char *buffer, size_t least, size_t most) {
    size_t length = __weald_receive(buffer, least, most);
    buffer[length] = 0;
    return length;
}

char *__weald_any_string(size_t least, size_t most) {
    static size_t used;
    return NEXT(strings, used);
}

int __weald_open_descriptor(int least, int traits) { return next_number(); }
int __weald_copy_descriptor(int descriptor, int least, int is_exact) { return next_number(); }
void __weald_close_descriptor(int descriptor) {}
void __weald_move_descriptor(int descriptor) {}
int __weald_keep_answer(int descriptor, int answer) { return answer; }
int __weald_is_bad(int descriptor, int access) { return next_number() ? FAIL(EBADF, 1) : 0; }

void __weald_readable(const void *bytes, size_t size) {
    for (const volatile char *at = bytes; size--; at++) (void)*at;
}

void __weald_writable(void *bytes, size_t size) {
    for (volatile char *at = bytes; size--; at++) *at = *at;
}

void __weald_string(const char *text) {
    while (*(const volatile char *)text++) {}
}

void __weald_forget(void *bytes, size_t size) { memset(bytes, 0, size); }
void *__weald_create(size_t size) { return lasting(calloc(1, size)); }
void *__weald_map(size_t size) { return lasting(memset(aligned_alloc(4096, size), 0, size)); }
void *__weald_foreign(void) { return __weald_create(sizeof(void *)); }
void __weald_protect(void *pages) {}
void __weald_release(void *object) { free(object); }
void __weald_spoil(void *object) {}
size_t __weald_size(const void *object) { return malloc_usable_size((void *)object); }
int __weald_is_literal(const void *text) { return 0; }
int __weald_approximates(void) { return 0; }
void __weald_set_errno(int code) { errno = code; }
void __weald_disturb_errno(void) {}
int __weald_vformat(const char *format, __builtin_va_list list) { return vsnprintf(NULL, 0, format, list); }
void __weald_assume(enum assumption assumption) {}
void __weald_unsupported(const char *what) { _Exit(0); }
void __weald_unconfirmed(const char *what) { _Exit(0); }
void __weald_block(void) { _Exit(0); }
