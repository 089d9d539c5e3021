package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalOwnershipTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writeEntries() {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 20));
    }

    private long openFiles() {
        return openFiles("");
    }

    private long openFiles(String namePart) {
        return Command.shell(
                        "ls -l /proc/$1/fd || true; cat /proc/$1/maps",
                        ProcessHandle.current().pid())
                .succeed()
                .lines()
                .stream()
                .filter(line -> line.contains(folder.toString()) && line.contains(namePart))
                .map(line -> line.substring(line.indexOf(folder.toString())))
                .distinct()
                .count();
    }

    /** The journal keeps a file mapped until a run finds it gone. After that, only a run that is still open can hold it. */
    private long filesThatRunsHold(Journal journal) {
        Command.shell("cd \"$1\"; test -e gone || mv a.journal gone", folder).succeed();
        assertThat(journal.entries().count()).isZero();
        return openFiles();
    }

    @Test
    void everyUseAfterCloseThrows() {
        Journal journal = Journal.openDirectory(folder);
        JournalQuery query = journal.entries();
        JournalCursor cursor = journal.cursor();
        Iterator<JournalEntry> started = query.iterator();
        Feed<JournalEntry> feed = query.feed();
        assertThat(started.next()).isNotNull();
        journal.close();
        journal.close();
        cursor.close();
        assertThat(openFiles()).isZero();
        List<ThrowingCallable> uses = List.of(
                journal::entries,
                journal::cursor,
                journal::boots,
                journal::diskUsage,
                journal::fieldNames,
                journal::unreadable,
                journal::handle,
                query::count,
                query::explain,
                query::feed,
                started::next,
                cursor::next,
                cursor::label,
                () -> feed.next(Duration.ZERO),
                () -> query.follow().first());
        uses.forEach(use -> assertThatThrownBy(use)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("closed"));
    }

    @Test
    void aTerminalOperationReleasesItsReader() {
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(journal.entries().first()).isPresent();
            assertThat(journal.entries().follow().take(20).count()).isEqualTo(20);
            assertThat(journal.values("MESSAGE").first()).isPresent();
            for (Seq<JournalEntry> entries :
                    List.of(journal.entries(), journal.entries().follow())) {
                assertThatThrownBy(() -> entries.forEach(_ -> {
                            throw new ArithmeticException();
                        }))
                        .isInstanceOf(ArithmeticException.class);
            }
            assertThatThrownBy(
                            () -> journal.entries().after("nonsense").follow().first())
                    .isInstanceOf(ErrnoException.class);
            JournalCursor cursor = journal.cursor();
            cursor.close();
            assertThatThrownBy(cursor::next).hasMessage("the journal cursor is closed");
            assertThat(filesThatRunsHold(journal)).isZero();
        }
    }

    @Test
    void whatIsForgottenIsReclaimed() {
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(journal.entries().iterator().next()).isNotNull();
            assertThat(journal.entries().feed().isOpen()).isTrue();
            assertThat(journal.cursor().next()).isTrue();
            assertThat(Journal.openDirectory(folder).handle()).isNotNull();
            Rig.eventually("the files are closed", () -> filesThatRunsHold(journal) == 0);
        }
    }

    @Test
    void closingFromAnotherThreadEndsReadersCleanly() throws InterruptedException {
        for (int round = 0; round < 30; round++) {
            Journal journal = Journal.openDirectory(folder);
            CountDownLatch reading = new CountDownLatch(2);
            Callable<Object> read = () -> catchThrowable(() -> {
                for (JournalCursor cursor = journal.cursor(); cursor.head(); reading.countDown()) {
                    assertThat(journal.entries().count()).isEqualTo(20);
                }
            });
            try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
                List<Future<Object>> readers = List.of(threads.submit(read), threads.submit(read));
                reading.await();
                journal.close();
                readers.forEach(reader -> assertThat(reader)
                        .succeedsWithin(Duration.ofMinutes(1))
                        .isInstanceOf(IllegalStateException.class));
            }
        }
        assertThat(openFiles()).isZero();
    }

    @Test
    void followingWakesForEntriesCloseAndInterrupt() {
        Journal journal = Journal.openDirectory(folder);
        JournalQuery later = journal.entries().startAtLast(0);
        // The journal has no such value yet, so this must not have been planned from its present ones.
        Blocked<List<String>> rare =
                Blocked.on(() -> messages(later.where("PRIORITY > 7").follow().take(1)));
        Journals.write(
                folder.resolve("b.journal"), List.of(Journals.entry(99_000_000, 99, 2, "MESSAGE=new", "PRIORITY=08")));
        assertThat(rare.result()).containsExactly("new");
        assertThat(later.follow(Duration.ofMillis(20)).count()).isZero();
        assertThat(messages(journal.entries().stopAfter(Samples.second(1)).follow()))
                .containsExactly("m0", "m1");

        Blocked<Long> interrupted = Blocked.on(() -> later.follow().count());
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");
        Blocked<Long> closed = Blocked.on(() -> journal.entries().follow().count());
        journal.close();
        assertThat(closed.result()).isEqualTo(21);
    }

    @Test
    void followsAJournalThatStartsEmpty() throws IOException {
        Path empty = Files.createDirectory(folder.resolve("empty"));
        try (Journal journal = Journal.openDirectory(empty)) {
            Feed<JournalEntry> feed = journal.entries().startAtLast(0).feed();
            assertThat(feed.next(Duration.ZERO)).isEmpty();
            Journals.write(empty.resolve("a.journal"), Samples.numbered(0, 2));
            assertThat(messages(feed.seq().take(2))).containsExactly("m0", "m1");
        }
    }

    @Test
    void refusesNullsAndNuls() {
        try (Journal journal = Journal.openDirectory(folder)) {
            JournalCursor cursor = journal.cursor();
            List<ThrowingCallable> nulls = List.of(
                    () -> Journal.openFiles((Path) null),
                    () -> Journal.openDirectory(null),
                    () -> Journal.openNamespace(null),
                    () -> Journal.open((Journal.Scope) null),
                    () -> journal.values(null),
                    () -> journal.entries().after(null),
                    () -> journal.entries().follow(null),
                    () -> cursor.seek((String) null),
                    () -> cursor.isAt(null));
            nulls.forEach(use -> assertThatThrownBy(use).isInstanceOf(NullPointerException.class));
            List<ThrowingCallable> wrong = List.of(
                    () -> Journal.openNamespace("a\0b"),
                    () -> Journal.openNamespace("../x"),
                    () -> journal.values("A\0"),
                    () -> journal.values("__CURSOR"),
                    () -> cursor.seek("s=\0"),
                    () -> journal.entries().after("\0").count(),
                    () -> journal.entries().startAtLast(-1));
            wrong.forEach(use -> assertThatThrownBy(use).isInstanceOf(IllegalArgumentException.class));
            assertThatThrownBy(() -> journal.entriesBackwards().follow()).hasMessageContaining("entries()");
        }
    }

    @Test
    void aFeedLetsGoOfAFileThatIsDeletedBeforeItsFirstRead() throws IOException {
        try (Journal journal = Journal.openDirectory(folder)) {
            Feed<JournalEntry> feed = journal.entries().feed();
            assertThat(openFiles(".journal")).isOne();
            Files.delete(folder.resolve("a.journal"));
            feed.seq(Duration.ZERO).forEach(_ -> {});
            assertThat(openFiles(".journal")).isZero();
            assertThat(feed.isOpen()).isTrue();
        }
    }

    @Test
    void aFeedLetsGoOfADeletedFileInTheMiddleOfABacklog() throws IOException {
        Journals.write(
                folder.resolve("b.journal"),
                IntStream.range(0, 3000)
                        .mapToObj(i -> Journals.entry(99_000_000 + i, i, 9, "MESSAGE=backlog"))
                        .toList());
        try (Journal journal = Journal.openDirectory(folder)) {
            Feed<JournalEntry> feed = journal.entries().feed();
            assertThat(feed.seq().take(20).count()).isEqualTo(20);
            Files.delete(folder.resolve("a.journal"));
            assertThat(feed.seq().take(2000).count()).isEqualTo(2000);
            assertThat(openFiles(".journal")).isOne();
            assertThat(feed.seq(Duration.ZERO).count()).isEqualTo(1000);
        }
    }

    @Test
    void followsOnANetworkFileSystemWhereNoNoticeComes() {
        Path shim = Rig.compileC(folder, "nfs.so", """
                #include <linux/magic.h>
                #include <string.h>
                #include <sys/vfs.h>
                static int nfs(struct statfs *fs) { memset(fs, 0, sizeof *fs); fs->f_type = NFS_SUPER_MAGIC; return 0; }
                int fstatfs(int fd, struct statfs *fs) { return nfs(fs); }
                int fstatfs64(int fd, struct statfs *fs) { return nfs(fs); }
                int inotify_add_watch(int fd, const char *path, unsigned mask) { return 1; }
                """, "-shared", "-fPIC");
        assertThat(Command.java(Unnotified.class)
                        .with(folder)
                        .env("LD_PRELOAD", shim)
                        .text())
                .isEqualTo("m20");
    }

    @Test
    void nowIsTheStartOfTheRunAlsoWhileFollowing(@TempDir Path other) {
        try (Journal journal = Journal.openDirectory(other)) {
            JournalQuery later = journal.entries().where("time >= now()");
            List<Feed<JournalEntry>> feeds =
                    List.of(later.feed(), journal.entries().feed().where("time >= now()"));
            Blocked<Long> following = Blocked.on(() -> later.follow().take(2).count());
            long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()) - Journals.EPOCH;
            Journals.write(
                    other.resolve("a.journal"),
                    List.of(
                            Journals.entry(0, 0, 1, "MESSAGE=old"),
                            Journals.entry(now, 1, 1, "MESSAGE=a"),
                            Journals.entry(now + 1, 2, 1, "MESSAGE=b")));
            assertThat(following.result()).isEqualTo(2);
            for (Feed<JournalEntry> feed : feeds) {
                assertThat(messages(feed.seq(Duration.ofMinutes(1)).take(2))).containsExactly("a", "b");
            }
        }
    }

    @Test
    void aFeedForOneClientGivesItsDescriptorsBackWhenItIsClosed(@TempDir Path other) {
        try (Journal journal = Journal.openDirectory(other);
                FeedGroup<List<JournalEntry>> clients = FeedGroup.open()) {
            int before = Rig.openDescriptors();
            for (int client = 0; client < 5; client++) {
                try (Feed<List<JournalEntry>> feed =
                        journal.entries().feed().where("PRIORITY <= 'err'").batch(9, Duration.ZERO)) {
                    clients.add(feed);
                }
                assertThat(clients.size()).isZero();
                assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
            }
        }
    }

    /** Prints the entry that is added while it waits. */
    static final class Unnotified {
        public static void main(String[] args) {
            try (Journal journal = Journal.openDirectory(Path.of(args[0]))) {
                Blocked<List<String>> waiting = Blocked.on(
                        () -> messages(journal.entries().startAtLast(0).follow().take(1)));
                Journals.write(Path.of(args[0], "a.journal"), Samples.numbered(20, 21));
                System.out.println(waiting.result().getFirst());
            }
        }
    }
}
