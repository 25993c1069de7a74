// GCC simplifies the operand to a constant.
void reach_error(void);

int main(int argc, char **argv) {
    if (__builtin_constant_p(argc - argc))
        reach_error();
}
