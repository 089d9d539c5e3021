package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.net.Packet;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.systemd.logback.LogbackJournalAppender;
import dev.spelunk.systemd.service.Activation;
import dev.spelunk.systemd.service.JournalWriter;
import dev.spelunk.systemd.service.Lifecycle;
import dev.spelunk.systemd.service.Notify;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** A service whose manager and journald are sockets of the test's, in an empty {@code /run}. */
@Inner
class ServiceWithoutSystemd {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    @AfterEach
    void emptyRun() {
        Command.of("rm", "-rf", "/run/systemd").succeed();
    }

    private static UnixSocket stalledJournald() throws IOException {
        Path socket = Files.createDirectories(Path.of("/run/systemd/journal")).resolve("socket");
        Files.deleteIfExists(socket);
        return UnixSocket.serve(SocketType.DATAGRAM, UnixAddress.of(socket));
    }

    private static List<String> take(UnixSocket socket, Duration idle, long most) {
        return socket.packets()
                .seq(idle)
                .take(most)
                .map(packet -> packet.data().toString())
                .toList();
    }

    private static void waitsPolitely(UnixSocket receiver, Runnable send) {
        AtomicLong sent = new AtomicLong();
        Blocked<?> sender = Blocked.on(() -> {
            while (true) {
                send.run();
                sent.incrementAndGet();
            }
        });
        assertThat(take(receiver, PATIENCE, 1500)).hasSize(1500);
        sender.thread().interrupt();
        assertThatThrownBy(sender::result).hasMessageContaining("EINTR");
        assertThat(take(receiver, Duration.ZERO, Long.MAX_VALUE)).hasSize((int) sent.get() - 1500);
    }

    @Test
    void aWriterWaitsPolitelyAndFindsANewJournald() throws IOException {
        for (int start = 0; start < 2; start++) {
            try (UnixSocket journald = stalledJournald()) {
                waitsPolitely(journald, () -> JournalWriter.send(Priority.INFO, "again"));
                Thread.currentThread().interrupt();
                Throwable full = catchThrowable(
                        () -> Stream.generate(() -> "more").forEach(text -> JournalWriter.send(Priority.INFO, text)));
                assertThat(Thread.interrupted()).isTrue();
                assertThat(full).hasMessageContaining("EINTR");
                assertThat(take(journald, Duration.ZERO, Long.MAX_VALUE)).isNotEmpty();
                JournalWriter.send(Map.of("MESSAGE", "a\nb"));
                assertThat(take(journald, PATIENCE, 1))
                        .containsExactly("MESSAGE\n\3\0\0\0\0\0\0\0a\nb\nSYSLOG_IDENTIFIER=java\n");
            }
        }
    }

    static void notifyAStalledManager() {
        try (UnixSocket manager = UnixSocket.serve(SocketType.DATAGRAM, UnixAddress.ofAbstract("manager"))) {
            waitsPolitely(manager, Notify::ready);
        }
    }

    @Test
    void aNotificationWaitsPolitely() {
        Command.inside(ServiceWithoutSystemd.class, "notifyAStalledManager")
                .env("NOTIFY_SOCKET", "@manager")
                .succeed();
    }

    @Test
    void anAppenderSaysOnceThatThereIsNoJournaldAndCountsWhatItDrops() throws IOException {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        Logger logger = context.getLogger("dropping");
        LogbackJournalAppender appender = new LogbackJournalAppender();
        ByteArrayOutputStream said = new ByteArrayOutputStream();
        PrintStream usual = System.err;
        appender.setContext(context);
        appender.setDropWhenBusy(true);
        logger.setAdditive(false);
        logger.addAppender(appender);
        System.setErr(new PrintStream(said, true, UTF_8));
        try {
            appender.start();
            logger.info("one");
            logger.info("two");
        } finally {
            System.setErr(usual);
        }
        assertThat(said.toString(UTF_8).lines()).singleElement().asString().contains("journald is not running");
        assertThat(appender.dropped()).isEqualTo(2);

        try (UnixSocket journald = stalledJournald()) {
            IntStream.range(0, 3000).forEach(_ -> logger.info("flood"));
            logger.info("x".repeat(1 << 20));
            long arrived = take(journald, Duration.ZERO, Long.MAX_VALUE).stream()
                    .filter(entry -> entry.contains("=flood"))
                    .count();
            assertThat(appender.dropped()).isEqualTo(2 + 3001 - arrived).isGreaterThan(3);

            logger.info("again");
            assertThat(take(journald, Duration.ZERO, 9).getLast()).contains("N_DROPPED=" + (3001 - arrived) + "\n");
        }
    }

    /** That is how an AsyncAppender flushes when it is stopped. */
    @Test
    void anAppenderOnAnInterruptedThreadStillWaitsForAMoment() throws IOException {
        Logger logger = ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger("flushing");
        LogbackJournalAppender appender = new LogbackJournalAppender();
        appender.setContext(logger.getLoggerContext());
        appender.start();
        logger.setAdditive(false);
        logger.addAppender(appender);
        try (UnixSocket journald = stalledJournald()) {
            Blocked<Boolean> flush = Blocked.on(() -> {
                Thread.currentThread().interrupt();
                IntStream.range(0, 1500).forEach(_ -> logger.info("last words"));
                return Thread.interrupted();
            });
            assertThat(take(journald, PATIENCE, 1500)).hasSize(1500);
            assertThat(flush.result()).isTrue();
            assertThat(appender.dropped()).isZero();

            Thread.currentThread().interrupt();
            IntStream.range(0, 1500).forEach(_ -> logger.info("unheard"));
            assertThat(Thread.interrupted()).isTrue();
            assertThat(appender.dropped()).isPositive();
        }
    }

    /** Its second reload fails. */
    static final class Living {
        public static void main(String[] args) {
            AtomicInteger reloads = new AtomicInteger();
            try (Lifecycle life = Lifecycle.open();
                    Fd state = Fd.memfd("state")) {
                state.truncate(7);
                Notify.store("state", state);
                life.run(() -> {
                    if (reloads.incrementAndGet() == 2) {
                        throw new IllegalArgumentException("bad\nREADY=1");
                    }
                });
                Notify.unstore("state");
            }
        }
    }

    @Test
    void aServiceReloadsAndStopsWithZero() throws Exception {
        Path path = folder.resolve("notify");
        try (UnixSocket manager = UnixSocket.serve(SocketType.DATAGRAM, UnixAddress.of(path))) {
            Process service = Command.java(Living.class)
                    .env("NOTIFY_SOCKET", path)
                    .builder()
                    .start();
            try {
                Packet<UnixAddress> stored = manager.packets().next(PATIENCE).orElseThrow();
                assertThat(stored.data()).hasToString("FDSTORE=1\nFDNAME=state");
                try (Fd copy = stored.descriptors().getFirst()) {
                    assertThat(copy.stat().size()).isEqualTo(7);
                }
                assertThat(take(manager, PATIENCE, 1)).containsExactly("READY=1");

                long before = System.nanoTime() / 1000;
                Signal.HUP.sendTo((int) service.pid());
                List<String> reload = take(manager, PATIENCE, 2);
                // Type=notify-reload wants a time that is no earlier than its signal.
                assertThat(Long.parseLong(reload.getFirst().replace("RELOADING=1\nMONOTONIC_USEC=", "")))
                        .isBetween(before, System.nanoTime() / 1000);
                assertThat(reload).endsWith("READY=1");
                Signal.HUP.sendTo((int) service.pid());
                assertThat(take(manager, PATIENCE, 3))
                        .endsWith(
                                "STATUS=the reload failed: java.lang.IllegalArgumentException: bad READY=1", "READY=1");

                Signal.TERM.sendTo((int) service.pid());
                assertThat(take(manager, PATIENCE, 2)).containsExactly("STOPPING=1", "FDSTOREREMOVE=1\nFDNAME=state");
                assertThat(service.waitFor()).isZero();
            } finally {
                service.destroyForcibly();
            }
        }
        assertThatThrownBy(() -> Notify.unstore("a:b")).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aLifeEndsOnStopAndOnClose() {
        for (Consumer<Lifecycle> end : List.<Consumer<Lifecycle>>of(Lifecycle::stop, Lifecycle::close)) {
            try (Lifecycle life = Lifecycle.open();
                    EventFd idle = EventFd.open()) {
                Blocked<String> running = Blocked.on(() -> {
                    life.run(() -> {}, idle.counts().map(_ -> () -> {}));
                    return "ended";
                });
                end.accept(life);
                assertThat(running.result()).isEqualTo("ended");
            }
        }
    }

    static final class Serving {
        public static void main(String[] args) throws IOException {
            Activation passed = Activation.all().getLast();
            try (ServerSocketChannel server = (ServerSocketChannel) passed.channel();
                    SocketChannel client = SocketChannel.open(server.getLocalAddress());
                    SocketChannel accepted = server.accept()) {
                client.write(UTF_8.encode("four"));
                System.out.println(accepted.read(ByteBuffer.allocate(9)) + " " + IO.readln());
                System.err.println(
                        catchThrowable(Activation.all().getFirst()::channel).getMessage());
            }
        }
    }

    @Test
    void anActivatedSocketBecomesAChannelAndTheStandardStreamsStay() {
        String passing = """
                import os, socket, sys
                kept = [socket.socket(socket.AF_UNIX) for _ in range(2)]
                for each in kept:
                    each.bind(sys.argv[1] + str(each.fileno())); each.listen(); each.setblocking(False); each.set_inheritable(True)
                os.execve(sys.argv[2], sys.argv[2:], dict(os.environ, LISTEN_PID=str(os.getpid()), LISTEN_FDS='2'))
                """;
        Command.Result result = Command.java(Serving.class)
                .under("/usr/bin/python3", "-c", passing, folder.resolve("socket"))
                .input("typed\n")
                .succeed();

        assertThat(result.out()).isEqualTo("4 typed\n");
        assertThat(result.err()).contains("just one inherited socket");
    }
}
