#ifndef _UNISTD_H
#define _UNISTD_H 1
#include <sys/types.h>
typedef __INTPTR_TYPE__ intptr_t;
typedef unsigned useconds_t, socklen_t;
#define NULL ((void *)0)
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
#define _SC_PAGESIZE 30
#define _SC_NPROCESSORS_ONLN 84
extern char *optarg;
#ifdef _GNU_SOURCE
extern char **environ;
#endif
extern int optind, opterr, optopt;
int getopt(int, char *const *, const char *);
ssize_t read(int, void *, size_t), write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), pipe(int[2]), isatty(int), usleep(useconds_t);
int access(const char *, int), unlink(const char *), chdir(const char *), rmdir(const char *);
char *getcwd(char *, size_t);
pid_t fork(void), getpid(void);
uid_t getuid(void), geteuid(void);
unsigned sleep(unsigned), alarm(unsigned);
long sysconf(int);
void *sbrk(intptr_t);
void _exit(int);
ssize_t pread(int, void *, size_t, off_t), pwrite(int, const void *, size_t, off_t), readlink(const char *, char *, size_t);
int link(const char *, const char *), symlink(const char *, const char *), chown(const char *, uid_t, gid_t);
int fsync(int), ftruncate(int, off_t), truncate(const char *, off_t), gethostname(char *, size_t), getpagesize(void), pause(void);
int execv(const char *, char *const *), execvp(const char *, char *const *), execve(const char *, char *const *, char *const *);
int execl(const char *, const char *, ...), execlp(const char *, const char *, ...), setuid(uid_t), setgid(gid_t);
char *getlogin(void), *getpass(const char *), *ttyname(int);
pid_t getppid(void), setsid(void);
gid_t getgid(void), getegid(void);
long pathconf(const char *, int), fpathconf(int, int), gethostid(void);
ssize_t readlinkat(int, const char *, char *, size_t);
#ifdef _GNU_SOURCE
char *get_current_dir_name(void);
__INT64_TYPE__ lseek64(int, __INT64_TYPE__, int);
ssize_t pread64(int, void *, size_t, __INT64_TYPE__), pwrite64(int, const void *, size_t, __INT64_TYPE__);
#endif
#endif
