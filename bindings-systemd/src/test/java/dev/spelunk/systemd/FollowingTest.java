package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Root;
import dev.spelunk.rigs.Slow;
import dev.spelunk.systemd.service.JournalWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Follows the journalds of three releases through all that can happen to their files. */
@Slow
class FollowingTest {
    private static final Executor THREADS = Thread.ofPlatform().daemon()::start;
    private static final int BURST = 3000;
    private static final String START = """
            rm -f /run/systemd/journal/socket
            /lib/systemd/systemd-journald </dev/null >/dev/null 2>&1 &
            echo $! >/run/journald.pid
            timeout 60 sh -c 'until [ -S /run/systemd/journal/socket ]; do sleep 0.02; done'
            """;
    private static final List<String> EVENTS = List.of(
            "journalctl --rotate",
            "journalctl --rotate; journalctl -q --vacuum-files=1 2>/dev/null",
            "journalctl --sync; kill -9 $JOURNALD; sleep 0.2\n" + START,
            "mkdir /var/log/journal; journalctl --flush",
            "journalctl --rotate",
            "journalctl --rotate; journalctl -q --vacuum-files=1 2>/dev/null");

    @ParameterizedTest
    @CsvSource({"DEBIAN_11", "''", "DEBIAN_13"})
    void losesAndRepeatsNothing(String root) {
        Command command = Command.inside(FollowingTest.class, "follow")
                .isolated(Journals.PRIVATE_JOURNALD
                        .replace("Storage=volatile", "Storage=auto")
                        .replace("kill $JOURNALD", "kill $JOURNALD $(cat /run/journald.pid) 2>/dev/null || true"));
        (root.isEmpty() ? command : Root.valueOf(root).run(command)).succeed();
    }

    static void follow() {
        try (Journal journal = Journal.open()) {
            Feed<JournalEntry> feed =
                    journal.entries().where("SYSLOG_IDENTIFIER == 'burst'").feed();
            AtomicLong seen = new AtomicLong();
            int total = BURST * (EVENTS.size() + 1);
            CompletableFuture<List<String>> read = CompletableFuture.supplyAsync(
                    () -> feed.seq(Duration.ofSeconds(40))
                            .take(total)
                            .map(entry -> entry.message() + "=" + seen.getAndIncrement())
                            .filter(pair -> !pair.matches("(\\d+)=\\1"))
                            .take(3)
                            .toList(),
                    THREADS);
            for (int round = 0; round <= EVENTS.size(); round++) {
                String event = round < EVENTS.size() ? EVENTS.get(round) : "true";
                // Nothing can be read that a vacuum has wiped, or that a dead journald never got.
                boolean quietly = event.contains("vacuum") || event.contains("kill");
                CompletableFuture<Void> meanwhile = CompletableFuture.runAsync(
                        () -> Command.shell(quietly ? "true" : event).succeed(), THREADS);
                for (int i = round * BURST; i < (round + 1) * BURST; i++) {
                    JournalWriter.send(
                            Priority.INFO,
                            Integer.toString(i),
                            Map.of("SYSLOG_IDENTIFIER", "burst", "PAD", i + "x".repeat(400)));
                }
                meanwhile.join();
                if (quietly) {
                    long sent = (round + 1L) * BURST;
                    Rig.eventually("all is read", () -> seen.get() == sent || read.isDone());
                    Command.shell(event).succeed();
                }
            }
            assertThat(read.join()).isEmpty();
            assertThat(seen).hasValue(total);
            assertThat(Command.shell("ls /var/log/journal/*").text()).contains("system.journal");
            Rig.eventually(
                    "deleted files are let go",
                    () -> feed.next(Duration.ZERO).isEmpty()
                            && Command.shell(
                                            "ls -l /proc/$1/fd || true; cat /proc/$1/maps",
                                            ProcessHandle.current().pid())
                                    .succeed()
                                    .lines()
                                    .stream()
                                    .noneMatch(line -> line.contains("log/journal") && line.contains("(deleted)")));
        }
    }
}
