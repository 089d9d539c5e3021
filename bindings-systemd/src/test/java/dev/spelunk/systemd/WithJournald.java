package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.service.JournalHandler;
import dev.spelunk.systemd.service.JournalWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Writing and following, with a journald of its own. */
@Inner
class WithJournald {
    private final String tag = Id128.random().toString();
    private final Journal journal = Journal.open();
    private final JournalQuery mine = journal.entries().where("SYSLOG_IDENTIFIER == ?", tag);

    @AfterEach
    void close() {
        journal.close();
    }

    private void send(String message) {
        JournalWriter.send(Priority.INFO, message, Map.of("SYSLOG_IDENTIFIER", tag));
    }

    private List<JournalEntry> await(int count) {
        return mine.follow(Duration.ofMinutes(1)).take(count).toList();
    }

    @Test
    void writesValuesAsTheyAre() {
        assertThat(JournalWriter.isAvailable()).isTrue();
        byte[] large = new byte[3 << 20];
        new Random(1).nextBytes(large);
        String message = "100%s %n\nsecond line  ";
        JournalWriter.send(
                Priority.WARNING,
                message,
                Map.of("SYSLOG_IDENTIFIER", tag, "LARGE", large, "TAG", List.of("a", 2), "NUL", "a\0b", "EMPTY", ""));
        JournalEntry entry = await(1).getFirst();
        assertThat(Command.of("journalctl", "-t", tag, "-p", "4..4", "-o", "cat")
                        .succeed()
                        .out())
                .isEqualTo(message + "\n");
        assertThat(entry.valueBytes("LARGE").equals(List.of(Bytes.of(large)))).isTrue();
        assertThat(entry.valueBytes("TAG")).containsExactlyInAnyOrder(Bytes.of("a"), Bytes.of("2"));
        assertThat(entry.text("NUL")).contains("a\0b");
        assertThat(entry.text("EMPTY")).contains("");
        assertThat(entry.number("_PID")).hasValue(ProcessHandle.current().pid());
    }

    @Test
    void takesAsManyValuesAsItSaysAndRefusesWhatWouldBeDropped() {
        List<String> lines = IntStream.range(0, 203).mapToObj(i -> i + "\n").toList();
        JournalWriter.send(Map.of(
                "SYSLOG_IDENTIFIER", tag, "N", IntStream.range(0, 509).boxed().toList()));
        JournalWriter.send(Map.of("SYSLOG_IDENTIFIER", tag, "N", lines, "N".repeat(64), 1));
        assertThat(await(2)).extracting(entry -> entry.valueBytes("N").size()).containsExactly(509, 203);
        for (String name : List.of("", "lower", "_PID", "1ST", "A=B", "A\nB", "A\0", "Ü", "N".repeat(65))) {
            assertThatThrownBy(() -> JournalWriter.send(Map.of(name, 1)))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("'" + name + "'");
        }
        List<ThrowingCallable> wrong = List.of(
                () -> JournalWriter.send(Map.of()),
                () -> JournalWriter.send(Map.of("N", Collections.nCopies(Integer.MAX_VALUE, 1))),
                () -> JournalWriter.stream("a\nb", Priority.INFO),
                () -> JournalWriter.stream("a\0b", Priority.INFO),
                () -> new JournalHandler("x", Map.of("_PID", 1)));
        wrong.forEach(use -> assertThatThrownBy(use).isInstanceOf(IllegalArgumentException.class));
        assertThatThrownBy(() -> JournalWriter.send(Priority.INFO, null)).isInstanceOf(NullPointerException.class);
    }

    @Test
    void aStreamMakesAnEntryOfEachLine() throws IOException {
        OutputStream stream = JournalWriter.stream(tag, Priority.NOTICE);
        stream.write("one\n<3>two\nunfinished".getBytes(UTF_8));
        stream.close();
        stream.close();
        assertThat(await(3))
                .allMatch(entry -> entry.priority().orElseThrow() == Priority.NOTICE)
                .extracting(JournalEntry::message)
                .containsExactly("one", "<3>two", "unfinished");
        assertThatThrownBy(() -> stream.write(1)).isInstanceOf(IOException.class);
    }

    @Test
    void theHandlerMapsLevelsSourceAndStackTraces() {
        Logger logger = Logger.getLogger("shop");
        JournalHandler handler = new JournalHandler(tag, Map.of("VERSION", 3));
        logger.setUseParentHandlers(false);
        logger.setLevel(Level.ALL);
        logger.addHandler(handler);
        logger.log(Level.SEVERE, "no stock", new IllegalStateException("outer", new IOException("inner")));
        logger.log(Level.WARNING, "{0} left", 2);
        logger.info("cut \uD83D");
        logger.finest("detail");
        handler.close();
        logger.severe("dropped");
        send("last");
        List<JournalEntry> entries = await(5);
        assertThat(entries)
                .extracting(entry -> entry.priority().orElseThrow().level())
                .containsExactly(3, 4, 6, 7, 6);
        assertThat(entries).extracting(JournalEntry::message).endsWith("2 left", "cut ?", "detail", "last");
        JournalEntry first = entries.getFirst();
        assertThat(first.message()).startsWith("no stock\njava.lang.IllegalStateException: outer");
        assertThat(first.text("STACK_TRACE").orElseThrow()).contains("Caused by: java.io.IOException: inner");
        assertThat(Stream.of("LOGGER", "CODE_CLASS", "CODE_FUNC", "VERSION").map(first::field))
                .containsExactly("shop", getClass().getName(), "theHandlerMapsLevelsSourceAndStackTraces", "3");
    }

    @Test
    void theHandlerIsSetUpByLoggingProperties() throws IOException {
        String name = JournalHandler.class.getName();
        String properties = "handlers=" + name + "\n" + name + ".level=WARNING\n" + name + ".identifier=" + tag;
        LogManager.getLogManager().readConfiguration(new ByteArrayInputStream(properties.getBytes(UTF_8)));
        Logger.getLogger("plain").info("too low");
        Logger.getLogger("plain").warning("high enough");
        LogManager.getLogManager().reset();
        assertThat(await(1).getFirst().message()).isEqualTo("high enough");
    }

    @Test
    void followsAcrossRotationWithNoGrowthInDescriptors() {
        Feed<JournalEntry> feed = mine.feed();
        // The first wait opens a descriptor of its own, which is kept for later ones.
        assertThat(feed.next(Duration.ofMillis(50))).isEmpty();
        List<Integer> descriptors = new ArrayList<>();
        for (int round = 0; round < 8; round++) {
            send("before " + round);
            assertThat(feed.next(Duration.ofMinutes(1)).orElseThrow().message()).isEqualTo("before " + round);
            rotateAndVacuum();
            send("after " + round);
            assertThat(feed.next(Duration.ofMinutes(1)).orElseThrow().message()).isEqualTo("after " + round);
            assertThat(feed.next(Duration.ZERO)).isEmpty();
            descriptors.add(Rig.openDescriptors());
        }
        // Word of the latest deletion may still be on its way. A leak would have added one for each round.
        assertThat(descriptors.getLast()).isLessThanOrEqualTo(descriptors.get(1) + 1);
    }

    @Test
    void aFileOpenedByNameIsNotFollowedAcrossRotation() {
        send("before");
        await(1);
        Path file = Path.of("/run/log/journal", Id128.machine().toString(), "system.journal");
        try (Journal named = Journal.openFiles(file)) {
            Feed<JournalEntry> feed =
                    named.entries().where("SYSLOG_IDENTIFIER == ?", tag).feed();
            assertThat(feed.next(Duration.ofMinutes(1)).orElseThrow().message()).isEqualTo("before");
            rotateAndVacuum();
            send("after");
            assertThat(await(1).getFirst().message()).isEqualTo("after");
            assertThat(feed.next(Duration.ZERO)).isEmpty();
        }
    }

    @Test
    void resumesAfterAnEntryThatWasRotatedAway() {
        send("seen");
        String cursor = await(1).getFirst().cursor();
        rotateAndVacuum();
        send("unseen");
        assertThat(messages(mine.after(cursor).follow(Duration.ofMinutes(1)).take(1)))
                .containsExactly("unseen");
        assertThat(messages(mine)).containsExactly("unseen");
    }

    private static void rotateAndVacuum() {
        Command.shell("journalctl --rotate; rm /run/log/journal/*/*@*.journal").succeed();
    }

    @Test
    void opensPartsOfTheLocalJournal() throws IOException {
        Path persistent = Files.createDirectories(
                Path.of("/var/log/journal", Id128.machine().toString()));
        Path namespace = Files.createDirectories(Path.of(persistent + ".shop"));
        Journals.write(persistent.resolve("system.journal"), List.of(Journals.entry(0, 0, 1, "PART=system")));
        Journals.write(persistent.resolve("user-0.journal"), List.of(Journals.entry(1, 1, 1, "PART=user")));
        Journals.write(persistent.resolve("user-7.journal"), List.of(Journals.entry(2, 2, 1, "PART=other")));
        Journals.write(namespace.resolve("system.journal"), List.of(Journals.entry(3, 3, 1, "PART=shop")));
        try {
            assertThat(parts(Journal.open())).containsExactlyInAnyOrder("system", "user", "other");
            assertThat(parts(Journal.open(Journal.Scope.SYSTEM))).containsExactly("system");
            // journald keeps root's entries in the system's files.
            assertThat(parts(Journal.open(Journal.Scope.CURRENT_USER))).containsExactlyInAnyOrder("system", "user");
            assertThat(parts(Journal.open(Journal.Scope.RUNTIME_ONLY))).isEmpty();
            assertThat(parts(Journal.openNamespace("shop"))).containsExactly("shop");
            assertThat(parts(Journal.openNamespace("unused"))).isEmpty();

            Command.of("chmod", "0", persistent.resolve("user-7.journal")).succeed();
            assertThat(Command.java(Hidden.class)
                            .under("setpriv", "--bounding-set=-all", "--inh-caps=-all")
                            .text())
                    .isEqualTo("EACCES " + persistent.resolve("user-7.journal"));
        } finally {
            Command.of("rm", "-r", persistent, namespace).succeed();
        }
    }

    /** Prints what permissions hide. */
    static final class Hidden {
        public static void main(String[] args) {
            try (Journal journal = Journal.open()) {
                journal.unreadable()
                        .forEach(refusal -> System.out.println(refusal.errnoName() + " " + refusal.subject()));
            }
        }
    }

    private static List<String> parts(Journal journal) {
        try (journal) {
            return journal.values("PART").toList();
        }
    }

    @Test
    void machineIdsAgreeWithSystemdId128() {
        assertThat(Id128.machine())
                .hasToString(Command.of("systemd-id128", "machine-id").text());
        assertThat(Id128.machine(Id128.parse(tag)))
                .hasToString(
                        Command.of("systemd-id128", "machine-id", "-a", tag).text());
    }
}
