// So does a compound literal.
int main(void) { return *({ &(int){3}; }); }
