/* Adds up a mouse's movement: events FILE libevdev|read. The batches are as large as Spelunk's. */
#include <err.h>
#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <string.h>
#include <unistd.h>

#include "peer.h"

static int fd;
static struct libevdev *device;

static long long through_libevdev(void) {
    long long sum = 0;
    lseek(fd, 0, SEEK_SET);
    for (struct input_event event; libevdev_next_event(device, LIBEVDEV_READ_FLAG_NORMAL, &event) >= 0;)
        sum += event.type == EV_REL ? event.value : 0;
    return sum;
}

static long long in_batches(void) {
    struct input_event events[512];
    long long sum = 0;
    lseek(fd, 0, SEEK_SET);
    for (ssize_t size; (size = read(fd, events, sizeof events)) > 0;)
        for (size_t i = 0; i < size / sizeof *events; i++)
            sum += events[i].type == EV_REL ? events[i].value : 0;
    return sum;
}

int main(int argc, char **argv) {
    fd = open(argv[1], O_RDONLY | O_NONBLOCK);
    if (strcmp(argv[2], "read") == 0)
        return peer_run(in_batches);
    if (libevdev_new_from_fd(fd, &device) < 0)
        errx(1, "%s is not a device", argv[1]);
    return peer_run(through_libevdev);
}
