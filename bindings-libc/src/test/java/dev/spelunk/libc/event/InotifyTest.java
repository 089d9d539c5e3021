package dev.spelunk.libc.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.rigs.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InotifyTest {
    private final Inotify inotify = Inotify.open();

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        inotify.close();
    }

    private List<String> after(String script) {
        Command.shell("cd \"$1\"; " + script, folder).succeed();
        return inotify.changes()
                .seq(Duration.ZERO)
                .map(change -> change.field("kind") + " "
                        + (change.kind() == Kind.OVERFLOW ? "" : folder.relativize(change.path())))
                .toList();
    }

    @Test
    void reportsAFilesLife() {
        inotify.watch(folder);
        assertThat(after("echo x > a; chmod 600 a; mv a b; rm b; mkdir d; touch d/unseen"))
                .containsExactly(
                        "created a",
                        "modified a",
                        "written a",
                        "metadata a",
                        "moved_from a",
                        "moved_to b",
                        "deleted b",
                        "created d");
        inotify.unwatch(folder);
        assertThat(after("touch c")).isEmpty();
    }

    @Test
    void aTreeTakesInNewDirectoriesWithWhatTheyHoldAlready() {
        assertThat(after("mkdir -p old/inner")).isEmpty();
        inotify.watchTree(folder, Kind.CREATED, Kind.DELETED);
        assertThat(after("touch old/inner/a; mkdir -p new/deep; touch new/deep/b"))
                .containsExactly("created old/inner/a", "created new", "created new/deep", "created new/deep/b");
        assertThat(after("rm -r new/deep")).containsExactly("deleted new/deep/b", "deleted new/deep");
    }

    @Test
    void aMovedDirectoryIsReportedUnderItsNewNameAndNotAtAllOnceOutside() {
        assertThat(after("mkdir -p tree/a/inner")).isEmpty();
        inotify.watchTree(folder.resolve("tree"), Kind.CREATED);
        assertThat(after("mv tree/a tree/b")).isEmpty();
        assertThat(after("touch tree/b/inner/x")).containsExactly("created tree/b/inner/x");
        assertThat(after("mv tree/b outside; touch outside/inner/y")).isEmpty();
    }

    @Test
    void anOverflowIsAnEventAndTheTreeRecovers() throws IOException {
        inotify.watchTree(folder, Kind.METADATA);
        int capacity = Integer.parseInt(
                Command.of("cat", "/proc/sys/fs/inotify/max_queued_events").text());
        List<Path> files = List.of(Files.createFile(folder.resolve("a")), Files.createFile(folder.resolve("b")));
        for (int i = 0; i < capacity; i++) {
            Fs.chmod(files.get(i % 2), 0600);
        }
        assertThat(after("mkdir late").getLast()).isEqualTo("overflow ");
        assertThat(after("mkfifo late/x; chmod 600 late/x")).containsExactly("metadata late/x");
    }

    @Test
    void aMissingPathIsAnError() {
        assertThatThrownBy(() -> inotify.watchTree(folder.resolve("none")))
                .hasMessage("inotify_add_watch " + folder + "/none: No such file or directory (ENOENT)");
    }

    @Test
    void whatHappensInADirectoryRightAfterItsMoveIsNotLost() {
        assertThat(after("mkdir -p tree/a/inner outside; touch tree/a/old")).isEmpty();
        inotify.watchTree(folder.resolve("tree"), Kind.CREATED, Kind.DELETED);
        assertThat(after("cd tree; mv a b; touch b/inner/x; mv b c; rm c/old"))
                .contains("created tree/b/inner/x", "deleted tree/c/old");
        assertThat(after("cd tree; mkdir new; mv new done; touch done/y"))
                .containsExactly("created tree/new", "created tree/done/y");
        assertThat(after("mv outside tree/in; touch tree/in/z")).containsExactly("created tree/in/z");
    }

    @Test
    void exchangedDirectoriesAreBothWatchedUnderTheirNewNames() {
        assertThat(after("mkdir -p a/one b/two")).isEmpty();
        inotify.watchTree(folder, Kind.CREATED);
        Fs.exchange(folder.resolve("a"), folder.resolve("b"));
        assertThat(after("touch a/two/x b/one/y")).containsExactly("created a/two/x", "created b/one/y");
    }

    @Test
    void aLinkInThePlaceOfANewDirectoryIsNotFollowed() {
        assertThat(after("mkdir -p tree outside/inner")).isEmpty();
        inotify.watchTree(folder.resolve("tree"), Kind.CREATED);
        assertThat(after("mkdir tree/a; rmdir tree/a; ln -s ../outside tree/a"))
                .containsExactly("created tree/a", "created tree/a");
    }
}
