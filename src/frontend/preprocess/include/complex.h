#ifndef _COMPLEX_H
#define _COMPLEX_H 1
#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I
double creal(double complex), cimag(double complex), cabs(double complex), carg(double complex);
double complex conj(double complex), cexp(double complex), clog(double complex), csqrt(double complex);
#endif
