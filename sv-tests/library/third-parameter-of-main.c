int main(int argc, char **argv, char **variables) { return variables[0] && variables[0][0] == 'A' && variables[0][2]; }
