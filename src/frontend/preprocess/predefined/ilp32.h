#define __i386__ 1
#define __i386 1
#define __ILP32__ 1
#define __SIZEOF_POINTER__ 4
#define __SIZEOF_LONG__ 4
#define __SIZEOF_LONG_DOUBLE__ 12
#define __LONG_MAX__ 0x7fffffffL
#define __SIZE_TYPE__ unsigned int
#define __SIZE_MAX__ 0xffffffffU
#define __PTRDIFF_TYPE__ int
#define __PTRDIFF_MAX__ 0x7fffffff
#define __WCHAR_TYPE__ long int
#define __INT64_TYPE__ long long int
#define __INT64_C(c) c##LL
#define __UINT64_C(c) c##ULL
#define __WCHAR_MAX__ 0x7fffffffL
