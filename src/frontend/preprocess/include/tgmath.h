#ifndef _TGMATH_H
#define _TGMATH_H 1
#include <complex.h>
#include <math.h>
#endif
