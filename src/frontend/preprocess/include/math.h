#ifndef _MATH_H
#define _MATH_H 1
typedef float float_t;
typedef double double_t;
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define M_E 2.718281828459045
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_SQRT2 1.4142135623730951
#define isnan(x) ({ __auto_type __x = (x); __x != __x; })
#define isinf(x) ({ __auto_type __x = (x); (__x == INFINITY) - (__x == -INFINITY); })
#define isfinite(x) ({ __auto_type __x = (x); __x > -INFINITY && __x < INFINITY; })
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)
#define __UNARY(name) double name(double); float name##f(float); long double name##l(long double);
#define __BINARY(name) double name(double, double); float name##f(float, float); long double name##l(long double, long double);
__UNARY(acos) __UNARY(asin) __UNARY(atan) __UNARY(cos) __UNARY(sin) __UNARY(tan) __UNARY(cosh) __UNARY(sinh)
__UNARY(tanh) __UNARY(exp) __UNARY(exp2) __UNARY(log) __UNARY(log2) __UNARY(log10) __UNARY(sqrt) __UNARY(cbrt)
__UNARY(fabs) __UNARY(ceil) __UNARY(floor) __UNARY(round) __UNARY(trunc) __UNARY(rint) __UNARY(nearbyint)
__BINARY(atan2) __BINARY(pow) __BINARY(hypot) __BINARY(fmod) __BINARY(fmin) __BINARY(fmax) __BINARY(copysign)
__UNARY(acosh) __UNARY(asinh) __UNARY(atanh) __UNARY(expm1) __UNARY(log1p) __UNARY(logb) __UNARY(erf) __UNARY(erfc)
__UNARY(lgamma) __UNARY(tgamma) __BINARY(remainder) __BINARY(nextafter) __BINARY(fdim)
#define __OTHERS(T, s) T ldexp##s(T, int), scalbn##s(T, int), scalbln##s(T, long), frexp##s(T, int *), modf##s(T, T *), \
  nan##s(const char *), remquo##s(T, T, int *), fma##s(T, T, T), nexttoward##s(T, long double); int ilogb##s(T); \
  long lround##s(T), lrint##s(T); long long llround##s(T), llrint##s(T);
__OTHERS(double, ) __OTHERS(float, f) __OTHERS(long double, l)
#undef __UNARY
#undef __BINARY
#undef __OTHERS
#ifdef _GNU_SOURCE
double exp10(double);
float exp10f(float);
long double exp10l(long double);
#endif
#endif
