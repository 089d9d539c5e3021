/* reads FILE BATCHES BLOCKS STRIDE [cold]: batches of 64 reads of 4 KiB through io_uring. */
#include "peer.h"
#include <fcntl.h>
#include <linux/io_uring.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { BATCH = 64, SIZE = 4096 };
static int file, ring, cold;
static long batches, blocks, stride;
static struct io_uring_params parameters;
static struct io_uring_sqe *submissions;
static char *queues;
static _Alignas(SIZE) signed char buffers[BATCH][SIZE];

static unsigned *at(unsigned offset) {
    return (unsigned *) (queues + offset);
}

static long long read_all(void) {
    struct io_uring_cqe *completions = (struct io_uring_cqe *) at(parameters.cq_off.cqes);
    long long sum = 0;
    if (cold) {
        posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);
    }
    for (long batch = 0; batch < batches; batch++) {
        for (int i = 0; i < BATCH; i++) {
            submissions[i] = (struct io_uring_sqe) {.opcode = IORING_OP_READ, .fd = file, .len = SIZE, .user_data = i,
                .off = (batch * BATCH + i + 1) * stride % blocks * SIZE, .addr = (unsigned long) buffers[i]};
            at(parameters.sq_off.array)[i] = i;
        }
        __atomic_fetch_add(at(parameters.sq_off.tail), BATCH, __ATOMIC_RELEASE);
        if (syscall(SYS_io_uring_enter, ring, BATCH, BATCH, IORING_ENTER_GETEVENTS, NULL, 0L) != BATCH) {
            exit(1);
        }
        for (int i = 0; i < BATCH; i++) {
            struct io_uring_cqe *done = &completions[(*at(parameters.cq_off.head) + i) & (parameters.cq_entries - 1)];
            sum += done->res + buffers[done->user_data][0];
        }
        __atomic_fetch_add(at(parameters.cq_off.head), BATCH, __ATOMIC_RELEASE);
    }
    return sum;
}

int main(int count, char **words) {
    file = open(words[1], O_RDONLY);
    batches = atol(words[2]), blocks = atol(words[3]), stride = atol(words[4]), cold = count > 5;
    ring = syscall(SYS_io_uring_setup, BATCH, &parameters);
    if (file < 0 || ring < 0) {
        return 1;
    }
    int access = PROT_READ | PROT_WRITE;
    queues = mmap(NULL, parameters.sq_off.array + BATCH * sizeof(unsigned), access, MAP_SHARED, ring, IORING_OFF_SQ_RING);
    submissions = mmap(NULL, BATCH * sizeof *submissions, access, MAP_SHARED, ring, IORING_OFF_SQES);
    return peer_run(read_all);
}
