#define __x86_64__ 1
#define __x86_64 1
#define __amd64__ 1
#define __LP64__ 1
#define _LP64 1
#define __SIZEOF_POINTER__ 8
#define __SIZEOF_LONG__ 8
#define __SIZEOF_LONG_DOUBLE__ 16
#define __SIZEOF_INT128__ 16
#define __LONG_MAX__ 0x7fffffffffffffffL
#define __SIZE_TYPE__ long unsigned int
#define __SIZE_MAX__ 0xffffffffffffffffUL
#define __PTRDIFF_TYPE__ long int
#define __PTRDIFF_MAX__ 0x7fffffffffffffffL
#define __WCHAR_TYPE__ int
#define __INT64_TYPE__ long int
#define __INT64_C(c) c##L
#define __UINT64_C(c) c##UL
#define __WCHAR_MAX__ 0x7fffffff
