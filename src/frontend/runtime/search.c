/* Insertion sort is stable, as glibc's merge sort is. */
void __own_qsort(void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size, int (*compare)(const void *, const void *)) {
  char *first = base;
  for (__SIZE_TYPE__ sorted = 1; sorted < count; sorted++) {
    char held[size];
    for (char *at = first + sorted * size; at != first && compare(at - size, at) > 0; at -= size) {
      __builtin_memcpy(held, at, size);
      __builtin_memcpy(at, at - size, size);
      __builtin_memcpy(at - size, held, size);
    }
  }
}

void *__own_bsearch(const void *key, const void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size,
                    int (*compare)(const void *, const void *)) {
  for (__SIZE_TYPE__ low = 0, high = count; low < high;) {
    __SIZE_TYPE__ middle = low + (high - low) / 2;
    char *element = (char *)base + middle * size;
    int order = compare(key, element);
    if (order == 0) return element;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return 0;
}
