int socket(int, int, int);
long recv(int, void *, unsigned long, int);
int main(void) {
    unsigned char length, body[32];
    int peer = socket(2, 1, 0);
    if (recv(peer, &length, 1, 0) == 1) recv(peer, body, length, 0);
}
