package dev.spelunk.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.event.Readiness;
import dev.spelunk.libc.net.DatagramBatch;
import dev.spelunk.libc.net.NetSocket;
import dev.spelunk.libc.net.Packet;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.OsThread;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.stat;
import dev.spelunk.libc.serial.SerialPort;
import dev.spelunk.libc.serial.SerialSettings;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.libc.system.User;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Inner;
import java.io.FileInputStream;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What has to hold of libc on every system. It needs no program but {@code sh}. */
@Inner
class PortableLibcChecks {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    @TempDir
    Path folder;

    @Test
    void aWalkEntersFoldersAndNoLinks() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("inner")).resolve("rope"), "40 m");
        Files.createSymbolicLink(folder.resolve("link"), folder.resolve("inner"));
        assertThat(Dir.walk(folder).where("type == 'file' and size == 4").map(DirEntry::path))
                .containsExactly(folder.resolve("inner/rope"));
        assertThatThrownBy(() -> Dir.walk(folder.resolve("inner/rope")).toList())
                .hasMessageContaining("Not a directory (ENOTDIR)");
    }

    @Test
    void errorsSignalsThreadsAndUsersHaveTheirNames() throws IOException {
        assertThatThrownBy(() -> Fd.open(Path.of("/nope")))
                .hasMessage("open /nope: No such file or directory (ENOENT)");
        assertThat(Signal.TERM).hasToString("SIGTERM");
        assertThat(Files.readSymbolicLink(Path.of("/proc/thread-self")).toString())
                .endsWith("/" + OsThread.id());
        assertThat(User.byId(0).map(User::name)).contains("root");
    }

    @Test
    void epollTellsSeveralDescriptorsApartAndWakesAWaiter() {
        try (Epoll epoll = Epoll.open();
                EventFd quiet = EventFd.open();
                EventFd busy = EventFd.open()) {
            epoll.watch(quiet.fd(), Epoll.Trigger.LEVEL, Readiness.READ);
            epoll.watch(busy.fd(), Epoll.Trigger.LEVEL, Readiness.READ);
            Blocked<Optional<Fd>> waiter =
                    Blocked.on(() -> epoll.ready().next(PATIENCE).map(ready -> ready.fd()));
            busy.add(1);
            assertThat(waiter.result()).contains(busy.fd());
        }
    }

    @Test
    void aDescriptorPassesThroughASocket() {
        try (UnixSocket.Ends ends = UnixSocket.pair(SocketType.DATAGRAM);
                Fd log = Fd.memfd("log")) {
            log.write("sump".getBytes(UTF_8));
            ends.first().send(new byte[1], List.of(log));
            Packet<?> packet = ends.second().packets().next(PATIENCE).orElseThrow();
            try (Fd received = packet.descriptors().getFirst()) {
                assertThat(received.stat().size()).isEqualTo(4);
            }
        }
    }

    @Test
    void aChildGetsItsFolderAndNoStrayDescriptor() throws IOException {
        Files.createFile(folder.resolve("stray"));
        String script = "echo *; for fd in /proc/$$/fd/*; do [ $fd -ef stray ] && echo leaked; done; exit 3";
        try (FileInputStream _ = new FileInputStream(folder.resolve("stray").toFile());
                OsPipe pipe = OsPipe.open();
                Child child = Spawn.of("sh", "-c", script)
                        .directory(folder)
                        .pass(1, pipe.writer())
                        .start()) {
            pipe.writer().close();
            assertThat(new String(pipe.reader().readAllBytes(), UTF_8)).isEqualTo("stray\n");
            assertThat(child.waitFor().code()).isEqualTo(3);
        }
        assertThatThrownBy(Spawn.of("no-such-program")::start).hasMessageContaining("ENOENT");
        assertThatThrownBy(Spawn.of("sh").directory(Path.of("/nope"))::start)
                .hasMessageContainingAll("/nope", "ENOENT");
    }

    @Test
    void aChildOnATerminalIsSignalled() {
        try (Pty pty = Pty.open(new Terminal.Size(80, 24));
                Child child = Spawn.of("sh", "-c", "read line").terminal(pty).start()) {
            assertThat(child.send(Signal.KILL)).isTrue();
            assertThat(child.waitFor().signal()).contains(Signal.KILL);
        }
    }

    @Test
    void theRawFreeTakesWhatALibraryAllocated() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment copy = LibC.realloc(LibC.strdup(arena.allocateFrom("rope")), 1 << 20);
            assertThat(copy.getString(0)).isEqualTo("rope");
            assertThat(LibC.malloc_usable_size(copy)).isGreaterThanOrEqualTo(1 << 20);
            LibC.free(copy);
        }
    }

    @Test
    void theRawStatHasThisArchitecturesLayout() throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "12345");
        Files.createLink(folder.resolve("second"), file);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment status = stat.allocate(arena);
            LibC.syscall
                    .makeInvoker(LibC.C_INT, LibC.C_POINTER, LibC.C_POINTER, LibC.C_INT)
                    .apply(LibC.SYS_newfstatat(), LibC.AT_FDCWD(), arena.allocateFrom(file.toString()), status, 0);
            assertThat(List.of(stat.st_size(status), stat.st_nlink(status))).containsExactly(5L, 2L);
        }
    }

    @Test
    void whatAnArchitectureLacksThrows() {
        Throwable thrown = catchThrowable(LibC::SYS_open);
        if (System.getProperty("os.arch").equals("aarch64")) {
            assertThat(thrown)
                    .isInstanceOf(UnsupportedOperationException.class)
                    .hasMessageStartingWith("SYS_open does not exist on aarch64");
        } else {
            assertThat(thrown).isNull();
        }
    }

    @Test
    void aSignalAndALimitedChildComeThroughAGroup() {
        Spawn spawn = Spawn.of("sh", "-c", "[ $(umask) = 0027 ] && exit $(ulimit -n)")
                .umask(0027)
                .directory(folder);
        try (FeedGroup<Object> group = FeedGroup.open();
                Signals signals = Signals.catching(Signal.USR1);
                Child child = spawn.limit(Rlimit.OPEN_FILES, 99).start()) {
            group.add(signals.feed());
            group.add(child.exit().map(status -> status.code()));
            Signal.USR1.sendTo((int) ProcessHandle.current().pid());
            assertThat(group.feed().seq(PATIENCE).take(2).toList()).containsOnly(Signal.USR1, 99);
        }
    }

    @Test
    void aSerialPortTakesAnyRate() {
        SerialSettings settings = SerialSettings.of(250_000).withStopBits(2);
        try (Pty pty = Pty.open(new Terminal.Size(80, 24));
                SerialPort port = SerialPort.open(pty.path(), settings)) {
            assertThat(port.settings()).isEqualTo(settings);
            pty.controller().write("ok\r\n".getBytes(UTF_8));
            assertThat(port.lines().next(PATIENCE)).contains("ok");
        }
    }

    /** The checks run in a new network namespace, where it is down, and the other systems have no {@code ip}. */
    private static void bringUpLoopback() {
        long setFlags = 0x8914; // SIOCSIFFLAGS
        int socket = LibC.socket(LibC.AF_INET(), LibC.SOCK_DGRAM(), 0);
        try (Arena arena = Arena.ofConfined()) {
            // A struct ifreq: a name of 16 bytes, and then the flags.
            MemorySegment request = arena.allocate(40, 8);
            request.setString(0, "lo");
            request.set(LibC.C_SHORT, 16, (short) LibC.IFF_UP());
            assertThat(LibC.ioctl.makeInvoker(LibC.C_POINTER).apply(socket, setFlags, request))
                    .isZero();
        } finally {
            LibC.close(socket);
        }
    }

    @Test
    void rangesAndDatagramsGoInBatches() throws IOException {
        bringUpLoopback();
        try (Fd file = Fd.open(Files.writeString(folder.resolve("rope"), "forty metres"));
                NetSocket socket = NetSocket.serve(
                        SocketType.DATAGRAM, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            byte[] word = new byte[8];
            List<MemorySegment> buffers = List.of(MemorySegment.ofArray(new byte[5]), MemorySegment.ofArray(word));
            assertThat(file.readEach(new long[] {0, 6}, buffers)).containsExactly(5, 6);
            assertThat(word).asString(UTF_8).startsWith("metres");

            DatagramBatch batch = DatagramBatch.allocate(2, 8);
            buffers.forEach(each -> batch.add(socket.localAddress(), each));
            socket.send(batch);
            assertThat(socket.receive(batch, PATIENCE)).isPositive();
            assertThat(batch.buffer(0).getString(0)).isEqualTo("forty");
        }
    }
}
