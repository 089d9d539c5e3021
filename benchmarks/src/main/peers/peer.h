/* Times a peer: repeats one round of its job for PEER_SECONDS, then prints the median nanoseconds and the checksum. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double peer_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static int peer_order(const void *a, const void *b) {
    return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

static int peer_run(long long (*round)(void)) {
    enum { MOST = 1 << 20 };
    static double times[MOST];
    const char *seconds = getenv("PEER_SECONDS");
    long long checksum = round();
    double end = peer_now() + (seconds ? atof(seconds) : 1) * 1e9;
    int count = 0;
    do {
        double start = peer_now();
        volatile long long kept = round();
        (void) kept;
        times[count++] = peer_now() - start;
    } while (count < MOST && peer_now() < end);
    qsort(times, count, sizeof *times, peer_order);
    printf("%.0f %lld\n", times[count / 2], checksum);
    return 0;
}
