#ifndef _WCTYPE_H
#define _WCTYPE_H 1
typedef unsigned wint_t;
#define WEOF 0xffffffffu
int iswalnum(wint_t), iswalpha(wint_t), iswdigit(wint_t), iswlower(wint_t), iswspace(wint_t), iswupper(wint_t);
int iswxdigit(wint_t);
wint_t towlower(wint_t), towupper(wint_t);
#endif
