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
/* Netlink. These come after glibc's headers, whose definitions they then leave out. */
#include <linux/if.h>
#include <linux/inet_diag.h>
#include <linux/rtnetlink.h>
#include <linux/sock_diag.h>
#include <linux/unix_diag.h>

/* Spawn uses this where the installed glibc has it, whichever headers the jar was built with. */
#if !__GLIBC_PREREQ(2, 34)
int posix_spawn_file_actions_addclosefrom_np(posix_spawn_file_actions_t *actions, int from);
#endif

/* Values of function-like macros, which no generator sees. */
enum {
    SPELUNK_CMSG_HEADER = CMSG_LEN(0),
    SPELUNK_CMSG_ALIGNMENT = CMSG_ALIGN(1),
};

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>

/* io_uring.h takes one type from linux/fs.h, whose other names clash with glibc's. */
#ifndef _LINUX_FS_H
#define _LINUX_FS_H
typedef int __kernel_rwf_t;
#endif
#include <linux/io_uring.h>

/* The fields of a submission lie in unions, which change from one release of the headers to the next. */
enum {
    SPELUNK_SQE_SIZE = sizeof(struct io_uring_sqe),
    SPELUNK_SQE_OPCODE = offsetof(struct io_uring_sqe, opcode),
    SPELUNK_SQE_FD = offsetof(struct io_uring_sqe, fd),
    SPELUNK_SQE_OFF = offsetof(struct io_uring_sqe, off),
    SPELUNK_SQE_ADDR = offsetof(struct io_uring_sqe, addr),
    SPELUNK_SQE_LEN = offsetof(struct io_uring_sqe, len),
    SPELUNK_SQE_USER_DATA = offsetof(struct io_uring_sqe, user_data),
    SPELUNK_CQE_SIZE = sizeof(struct io_uring_cqe),
    SPELUNK_CQE_USER_DATA = offsetof(struct io_uring_cqe, user_data),
    SPELUNK_CQE_RES = offsetof(struct io_uring_cqe, res),
};

/* What a seccomp filter needs to tell this architecture's calls from those of another, such as i386 or x32. */
enum {
#ifdef __aarch64__
    SPELUNK_AUDIT_ARCH = (int) AUDIT_ARCH_AARCH64,
    SPELUNK_FOREIGN_CALLS = INT_MAX,
#else
    SPELUNK_AUDIT_ARCH = (int) AUDIT_ARCH_X86_64,
    SPELUNK_FOREIGN_CALLS = __X32_SYSCALL_BIT,
#endif
    SPELUNK_SECCOMP_NR = offsetof(struct seccomp_data, nr),
    SPELUNK_SECCOMP_ARCH = offsetof(struct seccomp_data, arch),
};

/* Linux 6.1 put the two alignments of direct I/O behind the mount's id. */
enum {
    SPELUNK_STATX_DIOALIGN = 0x2000,
    SPELUNK_STX_DIO_MEM_ALIGN = offsetof(struct statx, stx_mnt_id) + sizeof(__u64),
    SPELUNK_STX_DIO_OFFSET_ALIGN = SPELUNK_STX_DIO_MEM_ALIGN + sizeof(__u32),
};
#ifdef STATX_DIOALIGN
_Static_assert(SPELUNK_STATX_DIOALIGN == STATX_DIOALIGN, "statx");
_Static_assert(SPELUNK_STX_DIO_MEM_ALIGN == offsetof(struct statx, stx_dio_mem_align), "statx");
_Static_assert(SPELUNK_STX_DIO_OFFSET_ALIGN == offsetof(struct statx, stx_dio_offset_align), "statx");
#endif

/* Landlock as of Linux 6.7. Older headers have a part of it or none, and are held against this where they have it. */
#ifndef SYS_landlock_create_ruleset
#define SYS_landlock_create_ruleset 444
#define SYS_landlock_add_rule 445
#define SYS_landlock_restrict_self 446
#endif
struct spelunk_landlock_ruleset {
    __u64 handled_access_fs;
    __u64 handled_access_net;
};
/* A rule for a path has a descriptor in the first half of its object, and one for a port has the port in all of it. */
struct spelunk_landlock_rule {
    __u64 allowed_access;
    __u64 object;
};
enum {
    SPELUNK_LANDLOCK_VERSION = 1 << 0,
    SPELUNK_LANDLOCK_RULE_PATH = 1,
    SPELUNK_LANDLOCK_RULE_PORT = 2,
    SPELUNK_LANDLOCK_EXECUTE = 1 << 0,
    SPELUNK_LANDLOCK_WRITE_FILE = 1 << 1,
    SPELUNK_LANDLOCK_READ_FILE = 1 << 2,
    SPELUNK_LANDLOCK_READ_DIR = 1 << 3,
    SPELUNK_LANDLOCK_MAKE_DEVICE = 1 << 6 | 1 << 11,
    SPELUNK_LANDLOCK_REFER = 1 << 13,
    SPELUNK_LANDLOCK_FIRST_RIGHTS = SPELUNK_LANDLOCK_REFER - 1,
    SPELUNK_LANDLOCK_TRUNCATE = 1 << 14,
    SPELUNK_LANDLOCK_BIND_TCP = 1 << 0,
    SPELUNK_LANDLOCK_CONNECT_TCP = 1 << 1,
};
#if __has_include(<linux/landlock.h>)
#include <linux/landlock.h>
_Static_assert(SPELUNK_LANDLOCK_VERSION == LANDLOCK_CREATE_RULESET_VERSION
    && SPELUNK_LANDLOCK_RULE_PATH == (int) LANDLOCK_RULE_PATH_BENEATH
    && SPELUNK_LANDLOCK_EXECUTE == LANDLOCK_ACCESS_FS_EXECUTE
    && SPELUNK_LANDLOCK_WRITE_FILE == LANDLOCK_ACCESS_FS_WRITE_FILE
    && SPELUNK_LANDLOCK_READ_FILE == LANDLOCK_ACCESS_FS_READ_FILE
    && SPELUNK_LANDLOCK_READ_DIR == LANDLOCK_ACCESS_FS_READ_DIR
    && SPELUNK_LANDLOCK_MAKE_DEVICE == (LANDLOCK_ACCESS_FS_MAKE_CHAR | LANDLOCK_ACCESS_FS_MAKE_BLOCK)
    && SPELUNK_LANDLOCK_FIRST_RIGHTS == 2 * LANDLOCK_ACCESS_FS_MAKE_SYM - 1
    && offsetof(struct spelunk_landlock_rule, object) == offsetof(struct landlock_path_beneath_attr, parent_fd), "Landlock");
#ifdef LANDLOCK_ACCESS_NET_BIND_TCP
_Static_assert(SPELUNK_LANDLOCK_REFER == LANDLOCK_ACCESS_FS_REFER
    && SPELUNK_LANDLOCK_TRUNCATE == LANDLOCK_ACCESS_FS_TRUNCATE
    && SPELUNK_LANDLOCK_RULE_PORT == (int) LANDLOCK_RULE_NET_PORT
    && SPELUNK_LANDLOCK_BIND_TCP == LANDLOCK_ACCESS_NET_BIND_TCP
    && SPELUNK_LANDLOCK_CONNECT_TCP == LANDLOCK_ACCESS_NET_CONNECT_TCP
    && sizeof(struct spelunk_landlock_rule) == sizeof(struct landlock_net_port_attr), "Landlock");
#endif
#endif
