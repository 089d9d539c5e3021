package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Answers that a kernel gives only now and then, which a preloaded library gives on demand. */
class AwkwardKernelTest {
    private static final int MARKED = 777;
    private static final String SHIM = """
            #include <errno.h>
            #include <poll.h>
            #include <sys/epoll.h>
            #include <sys/syscall.h>
            #include <unistd.h>
            enum { MARKED = 777 };
            static int note(const char *text) { return syscall(SYS_write, 2, text, 1) == 1; }
            int close(int fd) {
                int result = syscall(SYS_close, fd);
                return fd == MARKED && note("c") ? errno = EINTR, -1 : result;
            }
            ssize_t read(int fd, void *data, size_t size) {
                return fd == MARKED ? errno = EAGAIN, -1 : syscall(SYS_read, fd, data, size);
            }
            ssize_t write(int fd, const void *data, size_t size) {
                return fd != MARKED ? syscall(SYS_write, fd, data, size) : size == 1 ? errno = EAGAIN, -1 : 0;
            }
            int poll(struct pollfd *fds, nfds_t count, int timeout) {
                static int calls;
                struct timespec limit = {timeout / 1000, timeout % 1000 * 1000000};
                if (calls++ == 0 && note("p")) return errno = EINTR, -1;
                return syscall(SYS_ppoll, fds, count, timeout < 0 ? 0 : &limit, 0, 0);
            }
            int epoll_wait(int fd, struct epoll_event *events, int count, int timeout) {
                static int calls;
                return calls++ == 0 && note("e") ? errno = EINTR, -1 : epoll_pwait(fd, events, count, timeout, 0);
            }
            """;

    private static Path shim;

    @BeforeAll
    static void compile(@TempDir Path folder) {
        shim = Rig.compileC(folder, "awkward.so", SHIM, "-shared", "-fPIC");
    }

    /** Returns a letter for each call that the library has failed with EINTR. */
    private static String run(String scenario) {
        return Command.inside(AwkwardKernelTest.class, scenario)
                .under("timeout", 120, "env", "LD_PRELOAD=" + shim)
                .succeed()
                .err();
    }

    private static Fd markedFile() {
        try (Fd file = Fd.memfd("marked")) {
            return Fd.adopt(file.fcntl(LibC.F_DUPFD_CLOEXEC(), MARKED));
        }
    }

    @Test
    void aWaitGoesOnAfterASignal() {
        assertThat(run("waiting")).isEqualTo("pe");
    }

    static void waiting() {
        try (EventFd counter = EventFd.open()) {
            Blocked<Optional<Long>> waiter = Blocked.on(() -> counter.counts().next(Duration.ofMinutes(2)));
            counter.add(1);
            assertThat(waiter.result()).contains(1L);
        }
    }

    @Test
    void aCloseIsNotRepeatedAndLeavesTheErrnoOfTheCallThatItFollows() {
        assertThat(run("closing")).isEqualTo("c");
    }

    // When another thread has closed a descriptor, the real close comes between a call and the reading of its errno.
    static void closing() {
        Fd file = markedFile();
        assertThatThrownBy(() -> file.seek(-1, Fd.Whence.START)).hasMessageContaining("EINVAL");
        file.close();
        assertThat(Linking.errno(Linking.errnoState())).isEqualTo(LibC.EINVAL());
    }

    @Test
    void aFileThatKeepsRefusingIsAnErrorAndNotAnEndlessWait() {
        assertThat(run("refusing")).isEqualTo("pc");
    }

    // Some drivers answer so for their files in sysfs, of which poll always says that they are ready.
    static void refusing() {
        try (Fd file = markedFile()) {
            assertThatThrownBy(file::readAllBytes).hasMessageEndingWith("(EAGAIN)");
            assertThatThrownBy(() -> file.write(new byte[1])).hasMessageEndingWith("(EAGAIN)");
            assertThatThrownBy(() -> file.write(new byte[2])).hasMessageEndingWith("(EIO); it took none of the bytes");
        }
    }
}
