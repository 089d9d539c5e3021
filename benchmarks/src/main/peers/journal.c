/* Reads every entry of a journal folder: its cursor, both timestamps and all of its fields. It copies nothing. */
#include <errno.h>
#include <error.h>
#include <string.h>
#include <systemd/sd-journal.h>

#include "peer.h"

static const char *folder;

static void check(int result) {
    if (result < 0)
        error(1, -result, "%s", folder);
}

static long long read_all(void) {
    sd_journal *journal;
    long long sum = 0;
    check(sd_journal_open_directory(&journal, folder, 0));
    check(sd_journal_set_data_threshold(journal, 0));
    SD_JOURNAL_FOREACH(journal) {
        uint64_t realtime, monotonic;
        sd_id128_t boot;
        char *cursor;
        const void *data;
        size_t size;
        check(sd_journal_get_realtime_usec(journal, &realtime));
        check(sd_journal_get_monotonic_usec(journal, &monotonic, &boot));
        check(sd_journal_get_cursor(journal, &cursor));
        sum += strlen(cursor) + monotonic / 1000;
        free(cursor);
        SD_JOURNAL_FOREACH_DATA(journal, data, size)
            if (size >= 8 && memcmp(data, "MESSAGE=", 8) == 0)
                sum += size - 8;
    }
    sd_journal_close(journal);
    return sum;
}

int main(int argc, char **argv) {
    folder = argv[1];
    return peer_run(read_all);
}
