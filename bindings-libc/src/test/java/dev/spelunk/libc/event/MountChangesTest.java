package dev.spelunk.libc.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MountChangesTest {
    @TempDir
    Path folder;

    @Test
    void aNameIsFollowedAcrossMounts() {
        Command.inside(MountChangesTest.class, "mountAndUnmount")
                .env("FOLDER", folder)
                .isolated("mount -t tmpfs none \"$FOLDER\"")
                .succeed();
    }

    private static void shell(String script) {
        Command.shell("set -e; cd \"$FOLDER\"; " + script).succeed();
    }

    private static List<Kind> after(String script, Feed<FileChange> changes) {
        shell(script);
        return changes.seq(Duration.ZERO).map(FileChange::kind).toList();
    }

    static void mountAndUnmount() {
        shell("mkdir volume full other; echo 1 > full/conf; echo 1 > single");
        try (Inotify inotify = Inotify.open()) {
            Feed<FileChange> changes = inotify.changes();
            Blocked<Optional<FileChange>> waiting = Blocked.on(() -> changes.next(Duration.ofMinutes(1)));
            inotify.watchName(Path.of(System.getenv("FOLDER"), "volume/conf"), Kind.WRITTEN, Kind.DELETED);
            shell("mount --bind full volume");
            assertThat(waiting.result().map(FileChange::kind)).contains(Kind.WRITTEN);

            assertThat(after("echo 2 > volume/conf", changes)).containsExactly(Kind.WRITTEN);
            assertThat(after("mount -t tmpfs none other", changes)).isEmpty();
            assertThat(after("umount volume", changes)).containsExactly(Kind.DELETED);
            assertThat(after("mount -t tmpfs none volume", changes)).isEmpty();
            assertThat(after("echo 3 > volume/conf", changes)).containsExactly(Kind.WRITTEN);
            assertThat(after("mount --bind single volume/conf", changes)).containsExactly(Kind.WRITTEN);
            assertThat(after("echo 4 > single", changes)).containsExactly(Kind.WRITTEN);
        }
    }

    @Test
    void closingTheDescriptorEndsTheFeedAndReleasesAll() {
        Inotify inotify = Inotify.open();
        inotify.watchName(folder.resolve("conf"));
        Blocked<List<FileChange>> waiting =
                Blocked.on(() -> inotify.changes().seq().toList());
        Command tables =
                Command.shell("ls -l /proc/$1/fd", ProcessHandle.current().pid());
        assertThat(tables.run().out()).contains("mountinfo");
        inotify.fd().close();
        assertThat(waiting.result()).isEmpty();
        assertThat(tables.run().out()).doesNotContain("mountinfo");
    }
}
