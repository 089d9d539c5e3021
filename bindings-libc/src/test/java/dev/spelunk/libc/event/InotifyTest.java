package dev.spelunk.libc.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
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

    @Test
    void overlappingTreesOutliveEachOther() {
        assertThat(after("mkdir -p top/inner/leaf")).isEmpty();
        for (String dropped : List.of("top", "top/inner")) {
            inotify.watchTree(folder.resolve("top"), Kind.CREATED);
            inotify.watchTree(folder.resolve("top/inner"), Kind.CREATED);
            inotify.unwatch(folder.resolve(dropped));
            assertThat(after("cd top/inner; touch a leaf/b; rm a leaf/b"))
                    .containsExactly("created top/inner/a", "created top/inner/leaf/b");
        }
    }

    @Test
    void aWatchEndsWhenItsPathNoLongerLeadsToIt() {
        assertThat(after("mkdir -p top/inner above/tree real; touch file; ln -s real link"))
                .isEmpty();
        List.of("top", "above/tree", "link").forEach(root -> inotify.watchTree(folder.resolve(root)));
        inotify.watch(folder.resolve("file"));
        assertThat(after("mv top a; mv above b; mv file c; rm link; touch a/inner/x b/tree/x c real/x"))
                .containsExactly("moved_from top", "moved_from above/tree", "moved_from file", "deleted link");
        assertThat(kernelWatches(inotify)).isZero();
    }

    static long kernelWatches(Inotify inotify) {
        try {
            return Files.readAllLines(
                            Path.of("/proc/self/fdinfo/" + inotify.fd().number()))
                    .stream()
                    .filter(line -> line.startsWith("inotify"))
                    .count();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void prunedDirectoriesStayOutAlsoWhenTheyComeLater() {
        assertThat(after("mkdir -p .git/objects src")).isEmpty();
        inotify.watchTree(folder, WatchOptions.defaults().prune(path -> path.endsWith(".git")), Kind.CREATED);
        assertThat(after("touch .git/objects/a; mkdir -p src/.git; touch src/.git/b"))
                .containsExactly("created src/.git");
        assertThat(after("mv .git open; mv src .git"))
                .containsExactly("created open/objects", "created open/objects/a");
        assertThat(after("touch .git/c open/d")).containsExactly("created open/d");
    }

    @Test
    void anUnreadableDirectoryIsReportedOrLeavesNothingBehind() {
        Command.inside(InotifyTest.class, "unreadable").unprivileged().succeed();
    }

    static void unreadable() {
        try (Scratch scratch = new Scratch()) {
            InotifyTest test = new InotifyTest();
            test.folder = scratch.path();
            assertThat(test.after("mkdir a locked z; chmod 0 locked")).isEmpty();
            assertThatThrownBy(() -> test.inotify.watchTree(test.folder)).hasMessageContainingAll("locked", "EACCES");
            assertThat(kernelWatches(test.inotify)).isZero();

            List<ErrnoException> failures = new ArrayList<>();
            test.inotify.watchTree(test.folder, WatchOptions.defaults().onError(failures::add), Kind.CREATED);
            assertThat(failures).extracting(ErrnoException::subject).containsExactly(test.folder + "/locked");
            assertThat(test.after("touch a/1 z/2; chmod 700 locked; touch locked/3"))
                    .containsExactly("created a/1", "created z/2", "created locked/3");
        }
    }

    @Test
    void runningOutOfWatchesNamesTheSysctl() {
        Rig.require(Command.of("unshare", "-Ur", "true").run().status() == 0, "user namespaces");
        Command.inside(InotifyTest.class, "outOfWatches")
                .under("unshare", "-Ur", "sh", "-ec", "echo 20 > /proc/sys/user/max_inotify_watches; \"$@\"", "sh")
                .succeed();
    }

    static void outOfWatches() {
        try (Scratch scratch = new Scratch();
                Inotify inotify = Inotify.open()) {
            Command.shell("mkdir \"$1\"/{1..30}", scratch.path()).succeed();
            assertThatThrownBy(() -> inotify.watchTree(
                            scratch.path(), WatchOptions.defaults().onError(_ -> {})))
                    .hasMessageContaining("fs.inotify.max_user_watches");
            assertThat(kernelWatches(inotify)).isZero();
        }
    }

    @Test
    void aNameIsFollowedThroughEveryWayOfSaving() {
        inotify.watchName(folder.resolve("etc/conf"), Kind.WRITTEN, Kind.DELETED);
        for (String save : List.of(
                "mkdir etc; echo 1 > etc/conf",
                "echo 2 >> etc/conf; touch etc/other",
                "sed -i s/1/3/ etc/conf",
                "mv etc/conf etc/conf~; echo 4 > etc/conf; echo old >> etc/conf~",
                "mkdir v1 v2; echo 5 | tee v1/conf v2/conf; ln -s v1 data; ln -s ../data/conf l; mv l etc/conf",
                "echo 6 > v1/conf",
                "ln -s v2 l; mv -T l data",
                "echo 7 | tee v1/conf v2/conf")) {
            assertThat(after(save)).as(save).containsExactly("written etc/conf");
        }
        for (String save :
                List.of("rm -r etc; mkdir etc; echo 8 > etc/conf", "rm etc/conf; ln -s ../v1/conf etc/conf")) {
            assertThat(after(save)).as(save).endsWith("written etc/conf");
        }
        assertThat(after("mv etc gone")).containsExactly("deleted etc/conf");
        inotify.unwatch(folder.resolve("etc/conf"));
        assertThat(kernelWatches(inotify)).isZero();
    }

    @Test
    void whatANewFolderHoldsIsWrittenForAWatchThatAsksOnlyForThat() {
        inotify.watchTree(folder, Kind.WRITTEN);
        assertThat(after("mkdir -p copy/sub; echo 1 > copy/sub/a")).containsExactly("written copy/sub/a");
    }
}
