/* A handler runs only when the program calls `raise` or `kill`. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <weald/model.h>

#define SIGNALS 64

static struct action { __sighandler_t handler; int flags; } actions[SIGNALS + 1];
static unsigned long long blocked, pending;

static int is_invalid(int number) { return number < 1 || number > SIGNALS ? FAIL(EINVAL, 1) : 0; }
static unsigned long long bit_of(int number) { return 1ull << (number - 1); }
static unsigned long long *bits_of(const sigset_t *set) { return (unsigned long long *)set; }

static int install(int number, __sighandler_t handler, int flags) {
  if (number == SIGKILL || number == SIGSTOP) return FAIL(EINVAL, -1);
  if (handler != SIG_DFL && handler != SIG_IGN) __weald_assume(NO_SIGNALS);
  if (handler == SIG_IGN) pending &= ~bit_of(number);
  actions[number] = (struct action){handler, flags};
  return 0;
}

/* The parent may have had the signal ignored. */
static __sighandler_t handler_of(int number) {
  return actions[number].handler ?: __weald_latitude_int(0, 0, 1) ? SIG_IGN : SIG_DFL;
}

__sighandler_t __own_signal(int number, __sighandler_t handler) {
  if (is_invalid(number)) return SIG_ERR;
  __sighandler_t old = handler_of(number);
  return install(number, handler, SA_RESTART) ? SIG_ERR : old;
}

__sighandler_t __own___sysv_signal(int number, __sighandler_t handler) {
  __sighandler_t old = __own_signal(number, handler);
  if (old != SIG_ERR) actions[number].flags = SA_RESETHAND | SA_NODEFER;
  return old;
}

int __own_sigaction(int number, const struct sigaction *new, struct sigaction *old) {
  if (is_invalid(number)) return -1;
  struct action before = {old ? handler_of(number) : SIG_DFL, actions[number].flags};
  if (new && (__weald_readable(new, sizeof *new), install(number, new->sa_handler, new->sa_flags))) return -1;
  if (old) __weald_forget(old, sizeof *old), old->sa_handler = before.handler, old->sa_flags = before.flags;
  return 0;
}

int __own_raise(int number) {
  if (!number) return 0;
  if (is_invalid(number)) return -1;
  if (blocked & bit_of(number)) return pending |= bit_of(number), 0;
  __sighandler_t handler = handler_of(number);
  if (handler == SIG_IGN) return 0;
  if (handler == SIG_DFL) {
    /* Those from SIGCHLD to SIGURG are ignored or stop the process for a while. */
    if ((number < SIGCHLD || number > SIGURG) && number != SIGWINCH) _Exit(128 + number);
    return 0;
  }
  int flags = actions[number].flags;
  if (flags & SA_RESETHAND) actions[number].handler = SIG_DFL;
  if (!(flags & SA_NODEFER)) blocked |= bit_of(number);
  if (flags & SA_SIGINFO) {
    siginfo_t details;
    __weald_forget(&details, sizeof details);
    details.si_signo = number;
    ((void (*)(int, siginfo_t *, void *))handler)(number, &details, __weald_foreign());
  } else {
    handler(number);
  }
  blocked &= ~bit_of(number);
  return pending & bit_of(number) ? (pending &= ~bit_of(number), __own_raise(number)) : 0;
}

int __own_sigprocmask(int how, const sigset_t *set, sigset_t *old) {
  unsigned long long before = blocked, given = set ? *bits_of(set) & ~bit_of(SIGKILL) & ~bit_of(SIGSTOP) : 0;
  if (set && (how < SIG_BLOCK || how > SIG_SETMASK)) return FAIL(EINVAL, -1);
  if (set) blocked = how == SIG_BLOCK ? blocked | given : how == SIG_UNBLOCK ? blocked & ~given : given;
  if (old) *bits_of(old) = before;
  while (pending & ~blocked) {
    int number = __builtin_ffsll(pending & ~blocked);
    pending &= ~bit_of(number);
    __own_raise(number);
  }
  return 0;
}

int __own_pthread_sigmask(int how, const sigset_t *set, sigset_t *old) { return __own_sigprocmask(how, set, old) ? EINVAL : 0; }

static unsigned long long any_word(void) { return (unsigned)__weald_latitude_int(0, -__INT_MAX__ - 1, __INT_MAX__); }

/* Other processes may have sent any signal. */
int __own_sigpending(sigset_t *set) {
  unsigned long long low = any_word(), high = any_word();
  return __weald_writable(set, sizeof *set), *bits_of(set) = pending | low | high << 32, 0;
}

int __own_sigemptyset(sigset_t *set) { return __weald_writable(set, sizeof *set), *bits_of(set) = 0; }
int __own_sigfillset(sigset_t *set) { return __weald_writable(set, sizeof *set), *bits_of(set) = ~(bit_of(32) | bit_of(33)), 0; }
int __own_sigaddset(sigset_t *set, int number) { return is_invalid(number) ? -1 : (*bits_of(set) |= bit_of(number), 0); }
int __own_sigdelset(sigset_t *set, int number) { return is_invalid(number) ? -1 : (*bits_of(set) &= ~bit_of(number), 0); }
int __own_sigismember(const sigset_t *set, int number) { return is_invalid(number) ? -1 : (*bits_of(set) & bit_of(number)) != 0; }

unsigned __own_alarm(unsigned seconds) { return __weald_assume(NO_SIGNALS), __weald_latitude_int(0, 0, __INT_MAX__); }

int __own_setitimer(int which, const void *new, void *old) {
  __weald_assume(NO_SIGNALS), __weald_readable(new, 4 * sizeof(long));
  if (old) __weald_forget(old, 4 * sizeof(long));
  return -MAY_FAIL();
}

int __own_pause(void) { return __weald_assume(NO_SIGNALS), __weald_block(), -1; }

char *__own_strsignal(int number) {
  return __weald_assume(LASTING_MESSAGES), __weald_string_like(number == SIGINT ? "Interrupt" : NULL, 1, 32);
}

void __own_psignal(int number, const char *prefix) { if (prefix) __weald_string(prefix); }
