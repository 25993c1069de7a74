/* Arithmetic with several results, and generators whose state the program holds. */
#include <weald/model.h>

struct quotient { int quot, rem; };
struct long_quotient { long quot, rem; };
struct longest_quotient { long long quot, rem; };

struct quotient __own_div(int left, int right) { return (struct quotient){left / right, left % right}; }
struct long_quotient __own_ldiv(long left, long right) { return (struct long_quotient){left / right, left % right}; }
struct longest_quotient __own_lldiv(long long left, long long right) { return (struct longest_quotient){left / right, left % right}; }
struct longest_quotient __own_imaxdiv(long long left, long long right) { return __own_lldiv(left, right); }
int __own_toascii(int character) { return character & 0x7f; }

static unsigned next_bits(unsigned *seed, unsigned limit) { return (*seed = *seed * 1103515245 + 12345) / 65536 % limit; }

int __own_rand_r(unsigned *seed) {
  unsigned result = next_bits(seed, 2048);
  result = result << 10 ^ next_bits(seed, 1024);
  result = result << 10 ^ next_bits(seed, 1024);
  return __weald_latitude_int(result, 0, __INT_MAX__);
}

static unsigned long long next_48_bits(unsigned short *state) {
  unsigned long long bits = ((unsigned long long)state[2] << 32 | (unsigned)state[1] << 16 | state[0]) * 0x5deece66d + 11;
  state[0] = bits, state[1] = bits >> 16, state[2] = bits >> 32;
  return bits & 0xffffffffffff;
}

double __own_erand48(unsigned short *state) { return next_48_bits(state) / 0x1p48; }
long __own_nrand48(unsigned short *state) { return next_48_bits(state) >> 17; }
long __own_jrand48(unsigned short *state) { return (int)(next_48_bits(state) >> 16); }

#define REAL_FUNCTIONS(type, suffix, frexp, modf, remquo, sincos, nan) \
  type trunc##suffix(type), ldexp##suffix(type, int), copysign##suffix(type, type), remainder##suffix(type, type); \
  type sin##suffix(type), cos##suffix(type); \
  int ilogb##suffix(type); \
  type frexp(type number, int *exponent) { \
    *exponent = number == 0 || !__builtin_isfinite(number) ? 0 : ilogb##suffix(number) + 1; \
    return ldexp##suffix(number, -*exponent); \
  } \
  type modf(type number, type *whole) { \
    *whole = trunc##suffix(number); \
    return copysign##suffix(__builtin_isinf(number) ? 0 : number - *whole, number); \
  } \
  type remquo(type left, type right, int *quotient) { return __weald_forget(quotient, sizeof(int)), remainder##suffix(left, right); } \
  void sincos(type angle, type *sine, type *cosine) { *sine = sin##suffix(angle), *cosine = cos##suffix(angle); } \
  type nan(const char *payload) { \
    type result = __builtin_nanf(""); \
    if (*payload) __weald_string(payload), __weald_forget(&result, sizeof result); \
    return result; \
  }

REAL_FUNCTIONS(double, , __own_frexp, __own_modf, __own_remquo, __own_sincos, __own_nan)
REAL_FUNCTIONS(float, f, __own_frexpf, __own_modff, __own_remquof, __own_sincosf, __own_nanf)
REAL_FUNCTIONS(long double, l, __own_frexpl, __own_modfl, __own_remquol, __own_sincosl, __own_nanl)

/* Rounding is always to nearest, and the flags of exceptions are not kept. */
#define ENVIRONMENT_SIZE (sizeof(long) == 8 ? 32 : 28)

int __own_fegetround(void) { return 0; }
int __own_fesetround(int mode) { return mode ? __weald_unsupported("rounding other than to nearest"), 1 : 0; }
int __own_feclearexcept(int flags) { return 0; }
int __own_feraiseexcept(int flags) { return 0; }
int __own_fetestexcept(int flags) { return __weald_unknown_int(0, 0x3f) & flags; }
int __own_fegetexceptflag(unsigned short *saved, int flags) { return *saved = __own_fetestexcept(flags), 0; }
int __own_fesetexceptflag(const unsigned short *saved, int flags) { return __weald_readable(saved, sizeof *saved), 0; }
int __own_fegetenv(void *saved) { return __weald_forget(saved, ENVIRONMENT_SIZE), 0; }
int __own_feholdexcept(void *saved) { return __own_fegetenv(saved); }
int __own_fesetenv(const void *saved) { return saved == (void *)-1 ? 0 : (__weald_readable(saved, ENVIRONMENT_SIZE), 0); }
int __own_feupdateenv(const void *saved) { return __own_fesetenv(saved); }
