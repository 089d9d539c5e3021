package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.service.JournalWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Sends entries of around 32 MiB to a private journald, and says what became of each. */
final class LargeEntries {
    private static final int NOBODY = 65534;

    private LargeEntries() {}

    static void send() {
        // journald goes by the real user, while this process reads its classes and the journal as the effective one.
        assertThat(LibC.setreuid(NOBODY, -1)).isZero();
        for (int mebibytes : List.of(31, 33)) {
            try (Journal journal = Journal.open()) {
                JournalWriter.send(
                        Priority.INFO, "large", Map.of("SIZE", mebibytes, "DATA", new byte[mebibytes << 20]));
                long found = journal.entries()
                        .where("SIZE == ?", Integer.toString(mebibytes))
                        .follow(Duration.ofMinutes(1))
                        .take(1)
                        .count();
                IO.println(mebibytes + (found == 1 ? " arrived" : " lost"));
            } catch (IllegalArgumentException refused) {
                assertThat(refused).hasMessageContaining("32 MiB");
                IO.println(mebibytes + " refused");
            }
        }
    }
}
