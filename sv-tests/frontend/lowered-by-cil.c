/* Members reached by arithmetic on integers, as CIL writes them. The second offset is past the block. */
#line 3 "driver.c"
extern void *malloc(unsigned int) __attribute__((__nothrow__, __leaf__, __malloc__));
extern void free(void *);
struct pair { int key; struct pair *next; };

int main(void) {
    struct pair *pair;
    void *tmp;
    unsigned int __cil_tmp3, __cil_tmp4;
    {
#line 12
        tmp = malloc(8U);
        pair = (struct pair *)tmp;
        __cil_tmp3 = (unsigned int)pair;
        __cil_tmp4 = __cil_tmp3 + 4;
        while (1) {
        while_0_continue: /* CIL Label */;
            *((struct pair **)__cil_tmp4) = (struct pair *)((void *)0);
            if (__cil_tmp4 - __cil_tmp3 > 4U) { goto while_0_break; } else { }
            __cil_tmp4 = __cil_tmp4 + 4;
        }
    while_0_break: /* CIL Label */;
        free((void *)pair);
        return (0);
    }
}
