/* Each program here has a twin that includes it with FAULTY defined. */
#ifndef FAULTY
#define FAULTY 0
#endif

int __VERIFIER_nondet_int(void);
void reach_error(void);

#define ANY __VERIFIER_nondet_int()
