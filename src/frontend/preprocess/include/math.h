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
#define __UNARY(name) double name(double); float name##f(float); long double name##l(long double);
#define __BINARY(name) double name(double, double); float name##f(float, float); long double name##l(long double, long double);
__UNARY(acos) __UNARY(asin) __UNARY(atan) __UNARY(cos) __UNARY(sin) __UNARY(tan) __UNARY(cosh) __UNARY(sinh)
__UNARY(tanh) __UNARY(exp) __UNARY(exp2) __UNARY(log) __UNARY(log2) __UNARY(log10) __UNARY(sqrt) __UNARY(cbrt)
__UNARY(fabs) __UNARY(ceil) __UNARY(floor) __UNARY(round) __UNARY(trunc) __UNARY(rint) __UNARY(nearbyint)
__BINARY(atan2) __BINARY(pow) __BINARY(hypot) __BINARY(fmod) __BINARY(fmin) __BINARY(fmax) __BINARY(copysign)
#undef __UNARY
#undef __BINARY
double ldexp(double, int), frexp(double, int *), modf(double, double *), nan(const char *);
long lround(double), lrint(double);
#endif
