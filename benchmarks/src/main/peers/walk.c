/* Counts the names that end in .log below a directory, with nothing but getdents64. */
#include <dirent.h>
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "peer.h"

static const char *root;

static long long count_below(int parent, const char *name) {
    _Alignas(struct dirent64) char buffer[32768];
    long long count = 0;
    int fd = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (fd < 0)
        err(1, "%s", name);
    for (ssize_t size; (size = getdents64(fd, buffer, sizeof buffer)) > 0;) {
        for (ssize_t at = 0; at < size;) {
            struct dirent64 *entry = (struct dirent64 *) (buffer + at);
            size_t length = strlen(entry->d_name);
            at += entry->d_reclen;
            count += length >= 4 && strcmp(entry->d_name + length - 4, ".log") == 0;
            if (entry->d_type == DT_DIR && strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
                count += count_below(fd, entry->d_name);
        }
    }
    close(fd);
    return count;
}

static long long walk(void) {
    return count_below(AT_FDCWD, root);
}

int main(int argc, char **argv) {
    root = argv[1];
    return peer_run(walk);
}
