#include <err.h>
#include <errno.h>
#include <unistd.h>
int main(void) {
    char block[512];
    for (ssize_t got; (got = read(0, block, sizeof block));) {
        if (got < 0 && errno == EINTR) continue;
        if (got < 0) err(1, "read from %s", "stdin");
        for (ssize_t done = 0, put; done < got; done += put)
            if ((put = write(1, block + done, got - done)) < 0) err(1, "write");
    }
}
