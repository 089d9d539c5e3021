/* The delay from an event's write to its handler: latency FIFO COUNT write|read. An event's value is the low 31 bits of
   the monotonic clock's nanoseconds at its write, and a reader prints each delay. */
#include <err.h>
#include <fcntl.h>
#include <linux/input.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (time.tv_sec * 1000000000LL + time.tv_nsec) & 0x7fffffff;
}

static void send_events(int fd, int count) {
    for (int i = 0; i < count; i++) {
        /* The first and the last tenth are measured. Those between only warm the reader up. */
        usleep(i < count / 10 || i >= count - count / 10 ? 1000 : 100);
        struct input_event frame[2] = {{.type = EV_REL, .code = REL_X, .value = now()}, {.type = EV_SYN}};
        if (write(fd, frame, sizeof frame) != sizeof frame)
            err(1, "write");
    }
}

static void time_events(int fd, int count) {
    int *delays = calloc(count, sizeof *delays);
    struct input_event events[512];
    puts("ready");
    fflush(stdout);
    for (int seen = 0; seen < count;) {
        ssize_t size = read(fd, events, sizeof events);
        for (ssize_t i = 0; i < size / (ssize_t) sizeof *events; i++)
            if (events[i].type == EV_REL)
                delays[seen++] = (now() - events[i].value) & 0x7fffffff;
    }
    for (int i = 0; i < count; i++)
        printf("%d\n", delays[i]);
}

int main(int argc, char **argv) {
    int fd = open(argv[1], O_RDWR);
    if (fd < 0)
        err(1, "%s", argv[1]);
    (strcmp(argv[3], "write") == 0 ? send_events : time_events)(fd, atoi(argv[2]));
    return 0;
}
