#ifndef _SYS_WAIT_H
#define _SYS_WAIT_H 1
#include <signal.h>
#define WNOHANG 1
#define WEXITSTATUS(status) ((status) >> 8 & 0xff)
#define WIFEXITED(status) (((status) & 0x7f) == 0)
pid_t wait(int *), waitpid(pid_t, int *, int);
#endif
