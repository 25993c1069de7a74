#ifndef _SYS_WAIT_H
#define _SYS_WAIT_H 1
#include <signal.h>
#define WNOHANG 1
#define WEXITSTATUS(status) ((status) >> 8 & 0xff)
#define WIFEXITED(status) (((status) & 0x7f) == 0)
#define WUNTRACED 2
#define WTERMSIG(status) ((status) & 0x7f)
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WIFSIGNALED(status) ((signed char)(((status) & 0x7f) + 1) >> 1 > 0)
#define WIFSTOPPED(status) (((status) & 0xff) == 0x7f)
pid_t wait(int *), waitpid(pid_t, int *, int);
#endif
