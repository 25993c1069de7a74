/* Makes glibc's <ctype.h> declare functions, which have models, in place of macros that index tables. */
#define __NO_CTYPE 1
/* GCC reads <stdc-predef.h> before every file. */
#if __has_include(<stdc-predef.h>)
#include <stdc-predef.h>
#endif
/* What only GCC's own headers ask for. */
#define __SIZEOF_FLOAT128__ 16
#define __SIZEOF_FLOAT80__ __SIZEOF_LONG_DOUBLE__
#define __SIG_ATOMIC_WIDTH__ 32
#define __WCHAR_WIDTH__ 32
#define __WINT_WIDTH__ 32
#define __FLT_EVAL_METHOD_TS_18661_3__ __FLT_EVAL_METHOD__
#define __FLT_HAS_DENORM__ 1
#define __FLT_HAS_INFINITY__ 1
#define __FLT_HAS_QUIET_NAN__ 1
#define __FLT_NORM_MAX__ __FLT_MAX__
#define __DBL_HAS_DENORM__ 1
#define __DBL_HAS_INFINITY__ 1
#define __DBL_HAS_QUIET_NAN__ 1
#define __DBL_NORM_MAX__ __DBL_MAX__
#define __LDBL_HAS_DENORM__ 1
#define __LDBL_HAS_INFINITY__ 1
#define __LDBL_HAS_QUIET_NAN__ 1
#define __LDBL_NORM_MAX__ __LDBL_MAX__
