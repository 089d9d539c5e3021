/* The parts of libc and libm that are bound; bindings.args picks the names. */
#include <sys/types.h>

/* For GNU C, glibc declares socket addresses as transparent unions. Ask for the plain pointers that they stand for. */
#pragma push_macro("__GNUC_PREREQ")
#undef __GNUC_PREREQ
#define __GNUC_PREREQ(major, minor) 0
#include <sys/socket.h>
#pragma pop_macro("__GNUC_PREREQ")

/* The kernel's terminal settings, which take any baud rate. glibc has another struct termios and NCCS, and from 2.42 other
   values for B50 and its kin. jextract takes a macro's first definition and the stand-in its last: both are to be glibc's. */
#include <termios.h>
#define OF_GLIBC(F) F(NCCS) F(B50) F(B75) F(B110) F(B134) F(B150) F(B200) F(B300) F(B600) F(B1200) F(B1800) F(B2400) \
    F(B4800) F(B9600) F(B19200) F(B38400) F(B57600) F(B115200) F(B230400) F(B460800) F(B500000) F(B576000) F(B921600) \
    F(B1000000) F(B1152000) F(B1500000) F(B2000000) F(B2500000) F(B3000000) F(B3500000) F(B4000000)
#define PRAGMA(words) _Pragma(#words)
#define KEEP(name) PRAGMA(push_macro(#name))
#define RESTORE(name) PRAGMA(pop_macro(#name))
OF_GLIBC(KEEP)
#define termios kernel_termios
#include <asm/ioctls.h>
#include <asm/termbits.h>
#undef termios
enum {
    SPELUNK_TCGETS2 = (int) TCGETS2,
    SPELUNK_TCSETS2 = (int) TCSETS2,
    SPELUNK_BOTHER = BOTHER,
    SPELUNK_B50 = B50,
    SPELUNK_B57600 = B57600,
};
OF_GLIBC(RESTORE)

#include <arpa/inet.h>
#include <ctype.h>
#include <dirent.h>
#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <glob.h>
#include <grp.h>
#include <ifaddrs.h>
#include <limits.h>
#include <linux/magic.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <locale.h>
#include <malloc.h>
#include <math.h>
#include <mntent.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pty.h>
#include <pwd.h>
#include <regex.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/auxv.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#if __has_include(<sys/pidfd.h>)
#include <sys/pidfd.h>
#endif
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/sysmacros.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/times.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <sys/utsname.h>
#include <sys/vfs.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

/* Spawn uses this where the installed glibc has it, whichever headers the jar was built with. */
#if !__GLIBC_PREREQ(2, 34)
int posix_spawn_file_actions_addclosefrom_np(posix_spawn_file_actions_t *actions, int from);
#endif

/* Values of function-like macros, which no generator sees. */
enum {
    SPELUNK_CMSG_HEADER = CMSG_LEN(0),
    SPELUNK_CMSG_ALIGNMENT = CMSG_ALIGN(1),
};
