package dev.spelunk.libc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.rigs.AwkwardTree;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DirTest {
    private static AwkwardTree tree;

    @TempDir
    Path folder;

    @BeforeAll
    static void makeTree() {
        tree = new AwkwardTree().deep(150);
    }

    @AfterAll
    static void deleteTree() {
        tree.close();
    }

    @Test
    void aQueryRefusesConstantsThatNoEntryCouldHave() throws IOException {
        Fs.chmod(Files.createFile(folder.resolve("file")), 0640);
        for (Query<DirEntry> entries : List.of(Dir.walk(folder), Dir.list(folder))) {
            assertThat(entries.where("mode == '0640' and type == ?", FileType.FILE))
                    .hasSize(1);
            assertThatThrownBy(() -> entries.where("size > '1M'")).hasMessageContaining("holds a number");
            assertThatThrownBy(() -> entries.where("modified > 'yesterday'")).hasMessageContaining("holds a time");
            assertThatThrownBy(() -> entries.where("type == 'directory'")).hasMessageContaining("file, dir, link");
            assertThatThrownBy(() -> entries.where("type == file")).hasMessageContaining("put text in quotes");
        }
    }

    /** Prints a walk as {@link #find} does, and its errors on standard error. */
    static final class Print {
        private Print() {}

        public static void main(String[] args) {
            WalkOptions options = WalkOptions.defaults().onError(failure -> System.err.println(failure.getMessage()));
            if (args.length > 1) {
                options = options.oneFileSystem();
            }
            Dir.walk(Path.of(args[0]), options)
                    .forEach(entry -> System.out.writeBytes((describe(entry) + "\0").getBytes(ISO_8859_1)));
            System.out.flush();
        }
    }

    private static String describe(DirEntry entry) {
        char type =
                entry.type() == FileType.FIFO ? 'p' : entry.type().toString().charAt(0);
        return type + " " + entry.depth() + " " + entry.size() + " "
                + new String(Fs.bytes(entry.path()).toArray(), ISO_8859_1);
    }

    private static List<String> find(Path root, Object... tests) {
        return AwkwardTree.records(
                Command.of("find", root, "-mindepth", 1).with(tests).with("-printf", "%y %d %s %p\\0"));
    }

    private static void assertSame(List<String> ours, List<String> judge) {
        assertThat(ours.stream().sorted().toList())
                .isNotEmpty()
                .isEqualTo(judge.stream().sorted().toList());
    }

    @Test
    void walksWhatFindWalks() {
        assertSame(Dir.walk(tree.root()).map(DirTest::describe).toList(), find(tree.root()));
    }

    @Test
    void entriesCanStillStatThemselvesAfterTheWalk() {
        assertSame(
                Seq.from(Dir.walk(tree.root()).toList()).map(DirTest::describe).toList(), find(tree.root()));
    }

    @Test
    void isRightInTheCLocaleAndWithFewDescriptors() {
        Command walk =
                Command.java(Print.class, "-XX:-MaxFDLimit").with(tree.root()).env("LC_ALL", "C");
        // The JVM keeps each jar of the class path open, so count from what it needs.
        int limit = System.getProperty("java.class.path").split(":", -1).length + 16;
        assertSame(AwkwardTree.records(walk.under("prlimit", "--nofile=" + limit)), find(tree.root()));
    }

    @Test
    void asksTheFileSystemWhereTheDirectoryGivesNoType() {
        Path shim = Rig.compileC(folder, "untyped.so", """
                #define _GNU_SOURCE
                #include <dirent.h>
                #include <sys/syscall.h>
                #include <unistd.h>
                ssize_t getdents64(int fd, void *buffer, size_t size) {
                    ssize_t count = syscall(SYS_getdents64, fd, buffer, size);
                    for (ssize_t at = 0; at < count; at += ((struct dirent64 *) (buffer + at))->d_reclen)
                        ((struct dirent64 *) (buffer + at))->d_type = DT_UNKNOWN;
                    return write(2, "!", 1) < 0 ? -1 : count;
                }
                """, "-shared", "-fPIC");
        Command walk = Command.java(Print.class).with(tree.root()).env("LD_PRELOAD", shim);
        assertThat(walk.succeed().err())
                .as("the preloaded function is the one called")
                .matches("!+");
        assertSame(AwkwardTree.records(walk), find(tree.root()));
    }

    @Test
    void statsOnlyWhenAFieldNeedsIt() throws IOException {
        Path file = Files.writeString(folder.resolve("grows"), "1");
        DirEntry entry = Dir.walk(folder)
                .where("name == 'grows' and type == 'file'")
                .toList()
                .getFirst();
        Files.writeString(file, "123");
        assertThat(entry.size()).isEqualTo(3);
        Files.writeString(file, "12345");
        assertThat(entry.field("size")).isEqualTo(3L);
    }

    @Test
    void listsVisibleRegularFilesOnly() {
        assertSame(
                Dir.list(tree.root()).map(DirTest::describe).toList(),
                find(tree.root(), "-maxdepth", 1, "-type", "f", "!", "-name", ".*"));
    }

    @Test
    void stopsAtADepthWhetherOptionOrCondition() {
        List<String> judge = find(tree.root(), "-maxdepth", 2);
        assertSame(
                Dir.walk(tree.root(), WalkOptions.defaults().maxDepth(2))
                        .map(DirTest::describe)
                        .toList(),
                judge);
        Query<DirEntry> shallow = Dir.walk(tree.root()).where("depth < 3");
        assertSame(shallow.map(DirTest::describe).toList(), judge);
        assertThat(shallow.explain()).contains("to depth 2");
        assertThat(Dir.walk(tree.root(), WalkOptions.defaults().maxDepth(0)).count())
                .isZero();
    }

    @Test
    void listsAPrunedDirectoryButNotItsContent() {
        WalkOptions options = WalkOptions.defaults().prune(entry -> entry.name().startsWith("level-2-"));
        assertSame(
                Dir.walk(tree.root(), options).map(DirTest::describe).toList(),
                find(tree.root(), "(", "-name", "level-2-*", "-prune", "-o", "-true", ")"));
    }

    @Test
    void staysOnOneFileSystem() throws IOException {
        Files.createDirectory(folder.resolve("mount"));
        String setUp = "mount -t tmpfs none '%1$s/mount'; touch '%1$s/mount/inside'".formatted(folder);
        assertThat(AwkwardTree.records(Command.java(Print.class).with(folder).isolated(setUp)))
                .hasSize(2);
        assertThat(AwkwardTree.records(
                        Command.java(Print.class).with(folder, "-x").isolated(setUp)))
                .singleElement()
                .asString()
                .endsWith("/mount");
    }

    @Test
    void followsLinksAndReportsLoops() {
        Command.shell(
                        "cd \"$1\"; mkdir -p a/b; touch a/b/f; ln -s .. a/b/up; ln -s a/b side; ln -s gone dangling; ln -s self self",
                        folder)
                .succeed();
        List<ErrnoException> errors = new ArrayList<>();
        List<String> ours = Dir.walk(
                        folder, WalkOptions.defaults().followLinks().onError(errors::add))
                .map(DirTest::describe)
                .toList();
        Command.Result judge = Command.of("find", "-L", folder, "-mindepth", 1, "-printf", "%y %d %s %p\\n")
                .run();
        assertSame(ours, judge.lines());
        assertThat(errors)
                .hasSize((int) judge.err().lines().count())
                .allMatch(error -> error.errnoName().equals("ELOOP"));
    }

    @Test
    void reportsAnUnreadableDirectoryAndGoesOn() {
        Command.shell("cd \"$1\"; mkdir a locked z; touch locked/secret z/seen; chmod 0 locked", folder)
                .succeed();
        Command.Result result =
                Command.java(Print.class).with(folder).unprivileged().succeed();
        Fs.chmod(folder.resolve("locked"), 0700);
        assertThat(result.out()).contains("/z/seen").doesNotContain("secret");
        assertThat(result.err()).isEqualTo("openat " + folder + "/locked: Permission denied (EACCES)\n");
    }

    @Test
    void skipsWhatVanishesMidway() {
        Command.shell("cd \"$1\"; mkdir -p {a,b,c}/inner; touch file", folder).succeed();
        List<DirEntry> seen = new ArrayList<>();
        Dir.walk(folder).forEach(entry -> {
            Command.shell("rm -rf \"$1\"/*", folder).succeed();
            seen.add(entry);
        });
        assertThat(seen).extracting(DirEntry::name).containsExactlyInAnyOrder("a", "b", "c", "file");
        assertThat(seen).allMatch(entry -> entry.stat().isEmpty() && entry.field("size") == null);
    }

    @Test
    void aBadRootOrFieldIsAClearError() {
        assertThatThrownBy(() -> Dir.walk(folder.resolve("none")).count())
                .hasMessage("openat " + folder + "/none: No such file or directory (ENOENT)");
        for (String file : List.of("fifo", "hard-link")) {
            assertThatThrownBy(() -> Dir.walk(tree.root().resolve(file)).count())
                    .hasMessageEndingWith(
                            file + ": Not a directory (ENOTDIR); give the directory whose content you want listed");
        }
        assertThatThrownBy(() -> Dir.walk(folder).where("sise > 1"))
                .hasMessageContaining("unknown field 'sise'; the fields are path, name");
    }

    @Test
    void aHundredThousandOpensStopsAndFailuresLeaveNoDescriptor() throws IOException {
        Files.createFile(Files.createDirectories(folder.resolve("a/b")).resolve("c"));
        Path missing = folder.resolve("missing");
        int before = Rig.openDescriptors();
        long outcomes = 0;
        for (int i = 0; i < 25_000; i++) {
            Fd.open(folder).close();
            outcomes += Dir.walk(folder).take(3).count();
            outcomes += catchThrowable(() -> Fd.open(missing)) instanceof ErrnoException ? 1 : 0;
            outcomes += catchThrowable(() -> Dir.walk(folder).forEach(entry -> Objects.checkIndex(entry.depth(), 2)))
                            == null
                    ? 0
                    : 1;
        }
        assertThat(outcomes).isEqualTo(125_000);
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
    }

    @Test
    void anAbandonedIteratorIsReclaimed() {
        int before = Rig.openDescriptors();
        assertThat(Dir.walk(tree.root()).where("depth > 20").iterator().next().depth())
                .isEqualTo(21);
        Rig.eventually("the walk's descriptors are closed", () -> Rig.openDescriptors() <= before);
    }

    @Test
    void aLargeFolderIsTestedBySizeAsFindDoes(@TempDir Path large) {
        Command.shell("cd \"$1\"; mkdir d{1..3}; touch {.,d1,d2}/f{1..1500}; truncate -s 2000 {.,d2}/f*7", large)
                .succeed();
        assertThat(Dir.walk(large)
                        .where("type == 'file' and size > 1K")
                        .map(DirEntry::toString)
                        .toList())
                .hasSize(300)
                .isEqualTo(Command.of("find", large, "-type", "f", "-size", "+1024c")
                        .succeed()
                        .lines());
    }
}
