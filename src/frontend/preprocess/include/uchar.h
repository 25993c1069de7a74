#ifndef _UCHAR_H
#define _UCHAR_H 1
typedef __SIZE_TYPE__ size_t;
typedef unsigned short char16_t;
typedef unsigned char32_t;
#endif
