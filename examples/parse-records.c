/* A fuzzer's target: splits a buffer into records, each a length byte and that many bytes, and keeps them in a list. */
#include <stdint.h>
#include <stdlib.h>

struct record {
    struct record *next;
    unsigned checksum;
};

static struct record *parse(const uint8_t *data, size_t size) {
    struct record *records = NULL;
    for (size_t at = 0; at < size;) {
        size_t length = data[at++];
        if (length > size - at)
            break;
        struct record *record = malloc(sizeof *record);
        *record = (struct record){records, 0};
        records = record;
        for (size_t end = at + length; at < end; at++)
            record->checksum += data[at];
    }
    return records;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (struct record *record = parse(data, size), *next; record; record = next) {
        next = record->next;
        free(record);
    }
    return 0;
}
