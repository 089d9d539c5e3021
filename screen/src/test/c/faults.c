/* Preloaded in the guest, this makes QEMU's cards behave as real ones may. A file in /run/faults switches each fault on,
   and every flip that reaches the kernel is written to /run/faults/log. */
#define _GNU_SOURCE
#include <drm.h>
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define FAULT(name) (access("/run/faults/" name, F_OK) == 0)
#define AT(type, address) ((type *) (uintptr_t) (address))

/* These cards take no damage, so a property that they do have is passed off as FB_DAMAGE_CLIPS. */
static uint32_t disguised;

static void record(const char *line) {
    FILE *log = fopen("/run/faults/log", "a");
    if (log) {
        fprintf(log, "%s\n", line);
        fclose(log);
    }
}

/* The card is busy for as many flips as the file has bytes. */
static int is_busy(void) {
    struct stat file;
    return stat("/run/faults/busy", &file) == 0 && file.st_size > 0 && truncate("/run/faults/busy", file.st_size - 1) == 0;
}

static void record_damage(int fd, struct drm_mode_atomic *commit) {
    for (uint32_t i = 0; i < *AT(uint32_t, commit->count_props_ptr); i++) {
        if (AT(uint32_t, commit->props_ptr)[i] != disguised)
            continue;
        struct drm_mode_rect clip = {0};
        uint64_t *value = AT(uint64_t, commit->prop_values_ptr) + i;
        struct drm_mode_get_blob blob = {.blob_id = *value, .length = sizeof clip, .data = (uintptr_t) &clip};
        syscall(SYS_ioctl, fd, DRM_IOCTL_MODE_GETPROPBLOB, &blob);
        char line[80];
        snprintf(line, sizeof line, "damage %d %d %d %d", clip.x1, clip.y1, clip.x2, clip.y2);
        record(line);
        *value = -1;
    }
}

int ioctl(int fd, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (request == DRM_IOCTL_MODE_PAGE_FLIP) {
        int refusal = is_busy() ? EBUSY : FAULT("cannot-flip") ? EINVAL : 0;
        if (refusal) {
            errno = refusal;
            return -1;
        }
        if (FAULT("no-event"))
            ((struct drm_mode_crtc_page_flip *) argument)->flags = 0;
        record("flip");
    } else if (request == DRM_IOCTL_MODE_CREATE_DUMB && FAULT("padding")) {
        ((struct drm_mode_create_dumb *) argument)->width += 24;
        record("padded");
    } else if (request == DRM_IOCTL_MODE_ATOMIC) {
        record_damage(fd, argument);
    }
    int result = syscall(SYS_ioctl, fd, request, argument);
    if (result == 0 && request == DRM_IOCTL_MODE_GETPROPERTY && FAULT("damage")) {
        struct drm_mode_get_property *property = argument;
        if (strcmp(property->name, "IN_FENCE_FD") == 0) {
            strcpy(property->name, "FB_DAMAGE_CLIPS");
            disguised = property->prop_id;
        }
    }
    return result;
}
