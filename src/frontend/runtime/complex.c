/* `<complex.h>`. C does not say how accurate most of its functions are, so they give any number. */
#include <complex.h>
#include <math.h>

/* Any float, which may come with an error in `errno`. */
double __weald_any_real(void);
float __weald_any_realf(void);
long double __weald_any_reall(void);

#define EXACT(type, suffix, real, imaginary, conjugate, projection, magnitude, angle) \
  type real(type complex number) { return __real__ number; } \
  type imaginary(type complex number) { return __imag__ number; } \
  type complex conjugate(type complex number) { return ~number; } \
  type complex projection(type complex number) { \
    if (!__builtin_isinf(__real__ number) && !__builtin_isinf(__imag__ number)) return number; \
    return __builtin_complex((type)INFINITY, copysign##suffix(0, __imag__ number)); \
  } \
  type magnitude(type complex number) { return hypot##suffix(__real__ number, __imag__ number); } \
  type angle(type complex number) { return atan2##suffix(__imag__ number, __real__ number); }

EXACT(double, , __own_creal, __own_cimag, __own_conj, __own_cproj, __own_cabs, __own_carg)
EXACT(float, f, __own_crealf, __own_cimagf, __own_conjf, __own_cprojf, __own_cabsf, __own_cargf)
EXACT(long double, l, __own_creall, __own_cimagl, __own_conjl, __own_cprojl, __own_cabsl, __own_cargl)

#define ANY(type, suffix, name, ...) \
  type complex name(__VA_ARGS__) { return __builtin_complex(__weald_any_real##suffix(), __weald_any_real##suffix()); }
#define UNARY(plain, single, extended) \
  ANY(double, , plain, double complex number) \
  ANY(float, f, single, float complex number) \
  ANY(long double, l, extended, long double complex number)

UNARY(__own_cexp, __own_cexpf, __own_cexpl)
UNARY(__own_clog, __own_clogf, __own_clogl)
UNARY(__own_csqrt, __own_csqrtf, __own_csqrtl)
UNARY(__own_csin, __own_csinf, __own_csinl)
UNARY(__own_ccos, __own_ccosf, __own_ccosl)
UNARY(__own_ctan, __own_ctanf, __own_ctanl)
UNARY(__own_casin, __own_casinf, __own_casinl)
UNARY(__own_cacos, __own_cacosf, __own_cacosl)
UNARY(__own_catan, __own_catanf, __own_catanl)
UNARY(__own_csinh, __own_csinhf, __own_csinhl)
UNARY(__own_ccosh, __own_ccoshf, __own_ccoshl)
UNARY(__own_ctanh, __own_ctanhf, __own_ctanhl)
UNARY(__own_casinh, __own_casinhf, __own_casinhl)
UNARY(__own_cacosh, __own_cacoshf, __own_cacoshl)
UNARY(__own_catanh, __own_catanhf, __own_catanhl)
ANY(double, , __own_cpow, double complex base, double complex exponent)
ANY(float, f, __own_cpowf, float complex base, float complex exponent)
ANY(long double, l, __own_cpowl, long double complex base, long double complex exponent)
