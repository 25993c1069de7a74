/* The half of `longjmp` that is C. The other is in jumps.rs. */
struct __weald_jump { char *frame; int site; } __weald_jump;
int __weald_jump_value;

#define DEFINE(name) \
  void name(struct __weald_jump *buffer, int value) { \
    struct __weald_jump target = {buffer->frame, buffer->site}; \
    /* An invalid access unless the function that called `setjmp` is still running. */ \
    *target.frame = 0; \
    __weald_jump = target; \
    __weald_jump_value = value ? value : 1; \
  }
DEFINE(longjmp) DEFINE(_longjmp) DEFINE(siglongjmp) DEFINE(__longjmp_chk)
