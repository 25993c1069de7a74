#include <netdb.h>
#include <stdio.h>
#include <string.h>
int main(void) {
    struct hostent *host = gethostbyname("localhost");
    if (!host)
        return herror("localhost"), h_errno;
    unsigned address;
    memcpy(&address, host->h_addr_list[1], host->h_length);
    printf("%s %x\n", host->h_name, address);
}
