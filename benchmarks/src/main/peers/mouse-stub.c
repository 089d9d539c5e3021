/* Preloaded, it answers the input ioctls as a plain mouse would, so that a file can stand for its device. */
#include <linux/input.h>
#include <stdarg.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int fd, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    unsigned char *answer = va_arg(arguments, void *);
    va_end(arguments);
    if (_IOC_TYPE(request) != 'E' || _IOC_DIR(request) != _IOC_READ)
        return syscall(SYS_ioctl, fd, request, answer);
    memset(answer, 0, _IOC_SIZE(request));
    if (_IOC_NR(request) == _IOC_NR(EVIOCGBIT(0, 0)))
        answer[0] = 1 << EV_SYN | 1 << EV_KEY | 1 << EV_REL;
    if (_IOC_NR(request) == _IOC_NR(EVIOCGBIT(EV_REL, 0)))
        answer[0] = 1 << REL_X | 1 << REL_Y;
    if (_IOC_NR(request) == _IOC_NR(EVIOCGBIT(EV_KEY, 0)))
        answer[BTN_LEFT / 8] = 1 << BTN_LEFT % 8;
    return 0;
}
