// Prints a checksum of JSON lines that does not depend on the order of each object's members. It leaves out __SEQNUM and
// __SEQNUM_ID, which only newer releases of journalctl print.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t hash(const char *from, const char *to) {
    uint64_t sum = 0;
    while (from < to) {
        sum = (sum ^ (unsigned char) *from++) * 0x100000001b3;
    }
    return sum;
}

static uint64_t sum_of_members(const char *line) {
    uint64_t sum = 0;
    const char *start = line + 1;
    int depth = 0;
    for (const char *at = start; *at; at++) {
        if (*at == '"') {
            for (at++; *at && *at != '"'; at += *at == '\\' && at[1] ? 2 : 1) {
            }
            if (!*at) {
                break;
            }
        } else if (*at == '[' || *at == ']') {
            depth += *at == '[' ? 1 : -1;
        } else if (depth == 0 && (*at == ',' || *at == '}')) {
            sum += strncmp(start, "\"__SEQNUM", 9) == 0 ? 0 : hash(start, at);
            start = at + 1;
        }
    }
    return sum;
}

int main(void) {
    char *line = NULL;
    size_t room = 0;
    uint64_t sum = 0;
    while (getline(&line, &room, stdin) > 0) {
        sum = sum * 31 + sum_of_members(line);
    }
    free(line);
    printf("%llu\n", (unsigned long long) (sum >> 1));
    return 0;
}
