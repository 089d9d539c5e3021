package dev.spelunk.libc;

import static dev.spelunk.libc.OpenFlag.APPEND;
import static dev.spelunk.libc.OpenFlag.CREATE;
import static dev.spelunk.libc.OpenFlag.CREATE_NEW;
import static dev.spelunk.libc.OpenFlag.READ;
import static dev.spelunk.libc.OpenFlag.WRITE;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.event.Inotify;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Pidfd;
import dev.spelunk.libc.process.Self;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.SystemClock;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FdTest {
    @TempDir
    Path folder;

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static byte[] noise(int size) {
        byte[] data = new byte[size];
        new Random(1).nextBytes(data);
        return data;
    }

    @Test
    void writesSeeksAndReads() {
        Path file = folder.resolve("file");
        try (Fd fd = Fd.open(file, 0600, READ, WRITE, CREATE_NEW)) {
            fd.write(bytes("hello world"));
            fd.writeAt(0, bytes("J"));
            assertThat(fd.seek(-5, Fd.Whence.END)).isEqualTo(6);
            assertThat(fd.readAllBytes()).asString().isEqualTo("world");
            assertThat(fd.read(new byte[1])).isEqualTo(-1);
            byte[] part = new byte[8];
            assertThat(fd.readAt(9, part)).isEqualTo(2);
            fd.truncate(5);
            fd.sync();
            fd.syncData();
            assertThat(fd.isCloseOnExec()).isTrue();
        }
        try (Fd directory = Fd.open(folder, OpenFlag.DIRECTORY);
                Fd fd = directory.openAt(Path.of("file"), APPEND)) {
            fd.write(bytes("!"));
        }
        assertThat(file).hasContent("Jello!");
        assertThat(Command.of("stat", "-c", "%a", file).text()).isEqualTo("600");
        assertThatThrownBy(() -> Fd.open(file, WRITE, CREATE_NEW))
                .hasMessage("open " + file + ": File exists (EEXIST)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void scattersAndGathers(boolean confined) {
        try (Arena arena = confined ? Arena.ofConfined() : Arena.ofShared();
                Fd fd = Fd.memfd("vectors")) {
            fd.write(List.of(arena.allocateFrom(JAVA_BYTE, bytes("ab")), arena.allocateFrom(JAVA_BYTE, bytes("cde"))));
            fd.writeAt(5, List.of(MemorySegment.ofArray(bytes("f")), arena.allocateFrom(JAVA_BYTE, bytes("g"))));
            List<MemorySegment> parts = List.of(arena.allocate(4), arena.allocate(4));
            assertThat(fd.readAt(1, parts)).isEqualTo(6);
            assertThat(parts.getFirst().toArray(JAVA_BYTE)).asString().isEqualTo("bcde");
            assertThat(fd.read(parts)).isEqualTo(2);
            assertThat(parts.getFirst().toArray(JAVA_BYTE)).asString().isEqualTo("fgde");
            assertThat(fd.read(parts)).isEqualTo(-1);
        }
    }

    @Test
    void reservesSpaceAndPunchesHoles() {
        try (Fd fd = Fd.memfd("holes")) {
            fd.allocate(0, 1 << 22);
            assertThat(fd.stat().blocks() * 512).isEqualTo(1 << 22);
            fd.write(noise(1 << 22));
            fd.punchHole(0, 1 << 21);
            assertThat(fd.seek(0, Fd.Whence.DATA)).isEqualTo(1 << 21);
            fd.fcntl(LibC.F_ADD_SEALS(), LibC.F_SEAL_WRITE());
            assertThatThrownBy(() -> fd.write(bytes("x")))
                    .hasMessage("write memfd:holes: Operation not permitted (EPERM)");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWriteLargerThanThePipeArrivesWhole(boolean nonBlocking) {
        byte[] data = noise(300_000);
        try (OsPipe pipe = OsPipe.open()) {
            pipe.writer().setNonBlocking(nonBlocking);
            Blocked<Boolean> writer = Blocked.on(() -> {
                pipe.writer().write(data);
                pipe.writer().close();
                return true;
            });
            assertThat(pipe.reader().readAllBytes()).isEqualTo(data);
            assertThat(writer.result()).isTrue();
        }
    }

    @Test
    void aBlockedReadEndsOnCloseInterruptOrTimeout() {
        try (OsPipe pipe = OsPipe.open()) {
            assertThatThrownBy(() -> pipe.reader().read(MemorySegment.ofArray(new byte[1]), Duration.ofMillis(5)))
                    .hasMessageContaining("ETIMEDOUT");
            Blocked<Integer> interrupted = Blocked.on(() -> pipe.reader().read(new byte[1]));
            interrupted.thread().interrupt();
            assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");
            Blocked<Integer> closed = Blocked.on(() -> pipe.reader().read(new byte[1]));
            pipe.reader().close();
            assertThatThrownBy(closed::result)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessage("the pipe's reader is closed");
            assertThatThrownBy(() -> pipe.writer().write(bytes("x"))).hasMessageContaining("EPIPE");
        }
    }

    @Test
    void triesAgainAfterASignalAndAfterAShortWrite() {
        Path shim = Rig.compileC(folder, "flaky.so", """
                #include <errno.h>
                #include <sys/syscall.h>
                #include <unistd.h>
                ssize_t pwrite(int fd, const void *data, size_t size, off_t offset) {
                    static int calls;
                    if (calls++ % 2 == 0) return errno = EINTR, -1;
                    return write(2, "!", 1) < 0 ? -1 : syscall(SYS_pwrite64, fd, data, size > 2 ? 2 : size, offset);
                }
                """, "-shared", "-fPIC");
        Command.Result result = Command.java(WriteAt.class)
                .with(folder.resolve("out"))
                .env("LD_PRELOAD", shim)
                .succeed();
        assertThat(folder.resolve("out")).hasContent("abcde");
        assertThat(result.err()).isEqualTo("!!!");
    }

    static final class WriteAt {
        private WriteAt() {}

        public static void main(String[] args) {
            try (Fd fd = Fd.open(Path.of(args[0]), WRITE, CREATE)) {
                fd.writeAt(0, bytes("abcde"));
            }
        }
    }

    @Test
    void copiesBetweenFilesPipesAndSockets() throws IOException {
        byte[] data = noise(40_000);
        try (Fd source = Fd.open(Files.write(folder.resolve("source"), data));
                Fd file = Fd.open(folder.resolve("copy"), WRITE, CREATE);
                OsPipe pipe = OsPipe.open();
                UnixSocket.Ends ends = UnixSocket.pair(SocketType.STREAM)) {
            assertThat(source.copyTo(file, 10_000)).isEqualTo(10_000);
            pipe.writer().setNonBlocking(true);
            assertThat(source.copyTo(pipe.writer(), Long.MAX_VALUE)).isEqualTo(30_000);
            assertThat(pipe.reader().copyTo(ends.first().fd(), 30_000)).isEqualTo(30_000);
            ends.first().shutdownOutput();
            assertThat(ends.second().fd().copyTo(file, Long.MAX_VALUE)).isEqualTo(30_000);
        }
        assertThat(folder.resolve("copy")).hasBinaryContent(data);
    }

    @Test
    void aLockKeepsFlockOutUntilItIsGivenUp() {
        Path file = folder.resolve("lock");
        try (Fd holder = Fd.open(file, WRITE, CREATE);
                Fd other = Fd.open(file)) {
            assertThat(holder.lock(Fd.Lock.EXCLUSIVE, Duration.ZERO)).isTrue();
            assertThat(Command.of("flock", "-n", file, "true").run().status()).isEqualTo(1);
            assertThat(other.lock(Fd.Lock.SHARED, Duration.ofMillis(5))).isFalse();
            Blocked<Boolean> waiter = Blocked.on(() -> other.lock(Fd.Lock.SHARED, Duration.ofMinutes(1)));
            holder.unlock();
            assertThat(waiter.result()).isTrue();
        }
    }

    @Test
    void anIoctlCannotWritePastItsArgument() {
        try (OsPipe pipe = OsPipe.open();
                Arena arena = Arena.ofConfined()) {
            pipe.writer().write(bytes("abc"));
            MemorySegment memory = arena.allocate(4).fill((byte) 9);
            pipe.reader().ioctl(LibC.FIONREAD(), memory.asSlice(0, 1));
            assertThat(memory.toArray(JAVA_BYTE)).containsExactly(3, 9, 9, 9);
            assertThatThrownBy(() -> pipe.reader().read(memory.asReadOnly())).hasMessageContaining("read-only");
        }
    }

    @Test
    void aDuplicateSharesThePositionAndOutlivesTheOriginal() {
        Fd original = Fd.memfd("shared");
        try (Fd copy = original.duplicate()) {
            original.write(bytes("abc"));
            original.close();
            assertThat(copy.seek(0, Fd.Whence.CURRENT)).isEqualTo(3);
        }
        assertThatThrownBy(() -> Fd.adopt(-1)).hasMessageContaining("EBADF");
    }

    @Test
    void theNumberStaysValidWhileItIsInUse() {
        Fd fd = Fd.memfd("in-use");
        Path link = Path.of("/proc/self/fd/" + fd.number());
        assertThat(fd.<Boolean>withNumber(_ -> {
                    fd.close();
                    return Files.isSymbolicLink(link);
                }))
                .isTrue();
        assertThat(Files.isSymbolicLink(link)).isFalse();
    }

    @Test
    void bridgesToStreamsAndChannels() throws IOException {
        try (OsPipe pipe = OsPipe.open()) {
            try (OutputStream out = pipe.writer().asOutputStream()) {
                out.write(bytes("through"));
            }
            assertThat(pipe.reader().asInputStream()).hasContent("through");
        }
        SeekableByteChannel channel = Fd.memfd("channel").asChannel();
        channel.write(ByteBuffer.wrap(bytes("abcdef")));
        ByteBuffer direct = ByteBuffer.allocateDirect(8);
        assertThat(channel.truncate(4).position(1).read(direct)).isEqualTo(3);
        assertThat(UTF_8.decode(direct.flip()).toString()).isEqualTo("bcd");
        channel.close();
        assertThatThrownBy(channel::size).isInstanceOf(ClosedChannelException.class);
    }

    @Test
    void readersThatShareAPipeAllKeepTheirTimeouts() throws InterruptedException {
        for (int round = 0; round < 100; round++) {
            try (OsPipe pipe = OsPipe.open()) {
                Runnable drain = () -> assertThatThrownBy(() -> {
                    long count;
                    do {
                        count = pipe.reader().read(MemorySegment.ofArray(new byte[1]), Duration.ofMillis(5));
                    } while (count > 0);
                });
                pipe.writer().write(new byte[200]);
                List<Thread> readers = Stream.generate(() -> Thread.ofPlatform().start(drain))
                        .limit(4)
                        .toList();
                for (Thread reader : readers) {
                    assertThat(reader.join(Duration.ofSeconds(30))).isTrue();
                }
            }
        }
    }

    @Test
    void everyKindOfDescriptorIsCloseOnExec() {
        UnixAddress address = UnixAddress.of(folder.resolve("socket"));
        try (Fd directory = Fd.open(folder);
                Fd below = directory.openAt(Path.of("."));
                Fd copy = below.duplicate();
                Fd borrowed = Fd.duplicate(below.number());
                Fd memory = Fd.memfd("memory");
                OsPipe pipe = OsPipe.open();
                Epoll epoll = Epoll.open();
                EventFd counter = EventFd.open();
                TimerFd timer = TimerFd.open(SystemClock.MONOTONIC);
                Inotify inotify = Inotify.open();
                Pidfd process = Pidfd.open(Self.pid());
                Pty pty = Pty.open(new Terminal.Size(1, 1));
                UnixSocket.Ends ends = UnixSocket.pair(SocketType.STREAM);
                UnixSocket server = UnixSocket.serve(SocketType.STREAM, address);
                UnixSocket client = UnixSocket.connect(SocketType.STREAM, address, Duration.ofMinutes(1));
                UnixSocket accepted =
                        server.connections().next(Duration.ofMinutes(1)).orElseThrow()) {
            assertThat(List.of(
                            directory,
                            below,
                            copy,
                            borrowed,
                            memory,
                            pipe.reader(),
                            epoll.fd(),
                            counter.fd(),
                            timer.fd(),
                            inotify.fd(),
                            process.fd(),
                            pty.controller(),
                            ends.first().fd(),
                            client.fd(),
                            accepted.fd()))
                    .allMatch(Fd::isCloseOnExec);
        }
    }

    @Test
    void aScatteringReadDoesNotWriteToMemoryThatWasFreedWhileItWaited() {
        try (OsPipe pipe = OsPipe.open()) {
            pipe.reader().setNonBlocking(true);
            Mapping mapping = Mapping.anonymous(4096);
            Blocked<Long> reader = Blocked.on(() -> pipe.reader().read(List.of(mapping.segment())));
            mapping.close();
            pipe.writer().write(bytes("late"));
            assertThatThrownBy(reader::result).isInstanceOf(IllegalStateException.class);
        }
    }

    @Test
    void aReadStillWaitsOutsideTheKernelAfterFcntlHasMadeItBlocking() {
        Fs.mkfifo(folder.resolve("fifo"), 0600);
        try (Fd fifo = Fd.open(folder.resolve("fifo"), READ, WRITE, OpenFlag.NON_BLOCKING)) {
            fifo.fcntl(LibC.F_SETFL(), 0);
            Blocked<Long> reader =
                    Blocked.on(() -> fifo.read(MemorySegment.ofArray(new byte[1]), Duration.ofMinutes(2)));
            fifo.write(bytes("x"));
            assertThat(reader.result()).isOne();
        }
    }
}
