#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H 1
typedef __SIZE_TYPE__ size_t, nlink_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t, pid_t, key_t, clockid_t, pthread_once_t;
typedef long off_t, time_t, clock_t, suseconds_t, blksize_t, blkcnt_t;
typedef __INT64_TYPE__ int64_t, loff_t;
typedef unsigned char u_int8_t, u_char;
typedef unsigned short u_int16_t, u_short, ushort;
typedef unsigned u_int32_t, u_int, uint, mode_t, uid_t, gid_t, id_t, pthread_key_t;
typedef unsigned long u_long, ulong, ino_t, pthread_t;
typedef __UINT64_TYPE__ u_int64_t, dev_t;
typedef char *caddr_t;
struct timespec { time_t tv_sec; long tv_nsec; };
struct timeval { time_t tv_sec; suseconds_t tv_usec; };
typedef struct { long __words[__SIZEOF_LONG__ == 8 ? 7 : 9]; } pthread_attr_t;
typedef struct { long __words[__SIZEOF_LONG__ == 8 ? 5 : 6]; } pthread_mutex_t;
typedef struct { long __words[__SIZEOF_LONG__ == 8 ? 7 : 8]; } pthread_rwlock_t;
typedef struct { long long __words[6]; } pthread_cond_t;
typedef struct { int __word; } pthread_mutexattr_t, pthread_condattr_t;
#endif
