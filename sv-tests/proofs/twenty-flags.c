/* Twenty independent flags are set and tested in a loop. */
int __VERIFIER_nondet_int(void);
int main(void) {
    int wants0 = __VERIFIER_nondet_int(), holds0;
    int wants1 = __VERIFIER_nondet_int(), holds1;
    int wants2 = __VERIFIER_nondet_int(), holds2;
    int wants3 = __VERIFIER_nondet_int(), holds3;
    int wants4 = __VERIFIER_nondet_int(), holds4;
    int wants5 = __VERIFIER_nondet_int(), holds5;
    int wants6 = __VERIFIER_nondet_int(), holds6;
    int wants7 = __VERIFIER_nondet_int(), holds7;
    int wants8 = __VERIFIER_nondet_int(), holds8;
    int wants9 = __VERIFIER_nondet_int(), holds9;
    int wants10 = __VERIFIER_nondet_int(), holds10;
    int wants11 = __VERIFIER_nondet_int(), holds11;
    int wants12 = __VERIFIER_nondet_int(), holds12;
    int wants13 = __VERIFIER_nondet_int(), holds13;
    int wants14 = __VERIFIER_nondet_int(), holds14;
    int wants15 = __VERIFIER_nondet_int(), holds15;
    int wants16 = __VERIFIER_nondet_int(), holds16;
    int wants17 = __VERIFIER_nondet_int(), holds17;
    int wants18 = __VERIFIER_nondet_int(), holds18;
    int wants19 = __VERIFIER_nondet_int(), holds19;
    while (__VERIFIER_nondet_int()) {
        holds0 = 0;
        if (wants0)
            holds0 = 1;
        holds1 = 0;
        if (wants1)
            holds1 = 1;
        holds2 = 0;
        if (wants2)
            holds2 = 1;
        holds3 = 0;
        if (wants3)
            holds3 = 1;
        holds4 = 0;
        if (wants4)
            holds4 = 1;
        holds5 = 0;
        if (wants5)
            holds5 = 1;
        holds6 = 0;
        if (wants6)
            holds6 = 1;
        holds7 = 0;
        if (wants7)
            holds7 = 1;
        holds8 = 0;
        if (wants8)
            holds8 = 1;
        holds9 = 0;
        if (wants9)
            holds9 = 1;
        holds10 = 0;
        if (wants10)
            holds10 = 1;
        holds11 = 0;
        if (wants11)
            holds11 = 1;
        holds12 = 0;
        if (wants12)
            holds12 = 1;
        holds13 = 0;
        if (wants13)
            holds13 = 1;
        holds14 = 0;
        if (wants14)
            holds14 = 1;
        holds15 = 0;
        if (wants15)
            holds15 = 1;
        holds16 = 0;
        if (wants16)
            holds16 = 1;
        holds17 = 0;
        if (wants17)
            holds17 = 1;
        holds18 = 0;
        if (wants18)
            holds18 = 1;
        holds19 = 0;
        if (wants19)
            holds19 = 1;
        if (wants0 && !holds0)
            return 1;
        if (wants1 && !holds1)
            return 1;
        if (wants2 && !holds2)
            return 1;
        if (wants3 && !holds3)
            return 1;
        if (wants4 && !holds4)
            return 1;
        if (wants5 && !holds5)
            return 1;
        if (wants6 && !holds6)
            return 1;
        if (wants7 && !holds7)
            return 1;
        if (wants8 && !holds8)
            return 1;
        if (wants9 && !holds9)
            return 1;
        if (wants10 && !holds10)
            return 1;
        if (wants11 && !holds11)
            return 1;
        if (wants12 && !holds12)
            return 1;
        if (wants13 && !holds13)
            return 1;
        if (wants14 && !holds14)
            return 1;
        if (wants15 && !holds15)
            return 1;
        if (wants16 && !holds16)
            return 1;
        if (wants17 && !holds17)
            return 1;
        if (wants18 && !holds18)
            return 1;
        if (wants19 && !holds19)
            return 1;
    }
}
