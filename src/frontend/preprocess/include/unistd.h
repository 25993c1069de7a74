#ifndef _UNISTD_H
#define _UNISTD_H 1
typedef __SIZE_TYPE__ size_t;
void _exit(int);
#endif
