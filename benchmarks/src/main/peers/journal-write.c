/* Sends entries of six fields to journald, a thousand in a round. */
#include <errno.h>
#include <error.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-journal.h>

#define FIELD(text) {(char *) text, strlen(text)}

long long send_thousand(const char *identifier) {
    long long sum = 0;
    for (int i = 0; i < 1000; i++) {
        char message[64], order[64];
        sum += sprintf(message, "MESSAGE=order %d was shipped", i) - strlen("MESSAGE=");
        sprintf(order, "ORDER=%d", i);
        struct iovec fields[] = {
            FIELD(message), FIELD(order), FIELD("PRIORITY=6"), FIELD(identifier), FIELD("LOGGER=shop"),
            FIELD("THREAD_NAME=main")};
        /* The macro of the same name would add the place in the code. */
        int result = (sd_journal_sendv)(fields, 6);
        if (result < 0)
            error(1, -result, "sd_journal_sendv");
    }
    return sum;
}
