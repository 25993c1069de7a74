#include <weald/model.h>

int __weald_errno;

int *__own___errno_location(void) { return &__weald_errno; }
