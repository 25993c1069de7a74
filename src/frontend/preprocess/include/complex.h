#ifndef _COMPLEX_H
#define _COMPLEX_H 1
#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))
#define __FUNCTIONS(T, C, s) T creal##s(C), cimag##s(C), cabs##s(C), carg##s(C); \
  C conj##s(C), cproj##s(C), cexp##s(C), clog##s(C), csqrt##s(C), cpow##s(C, C), csin##s(C), ccos##s(C), ctan##s(C), \
    casin##s(C), cacos##s(C), catan##s(C), csinh##s(C), ccosh##s(C), ctanh##s(C), casinh##s(C), cacosh##s(C), catanh##s(C);
__FUNCTIONS(double, double _Complex, ) __FUNCTIONS(float, float _Complex, f) __FUNCTIONS(long double, long double _Complex, l)
#undef __FUNCTIONS
#endif
