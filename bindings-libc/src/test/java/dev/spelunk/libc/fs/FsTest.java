package dev.spelunk.libc.fs;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.process.Self;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.__compar_fn_t;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FsTest {
    @TempDir
    Path folder;

    private Path file(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }

    @Test
    void statSaysWhatTheStatCommandSays() throws IOException {
        Path file = file("file", "content");
        Fs.chown(file, Self.uid(), Self.gid());
        Fs.chmod(file, 02751);
        Fs.link(file, folder.resolve("hard"));
        Fs.symlink(Path.of("file"), folder.resolve("soft"));
        Fs.setTimes(file, Instant.ofEpochSecond(-5), Instant.ofEpochSecond(1_000_000_000, 123));
        for (Path path : List.of(file, folder, folder.resolve("soft"), Path.of("/dev/null"))) {
            Stat stat = Stat.ofLink(path);
            String ours = "%o %d %d %d %d %d %d %s %s %d %d.%09d %d"
                    .formatted(
                            stat.mode(),
                            stat.size(),
                            stat.blocks(),
                            stat.links(),
                            stat.uid(),
                            stat.gid(),
                            stat.inode(),
                            stat.device(),
                            stat.specialDevice().orElse(new DeviceNumber(0, 0)),
                            stat.accessed().getEpochSecond(),
                            stat.modified().getEpochSecond(),
                            stat.modified().get(ChronoField.NANO_OF_SECOND),
                            stat.created().orElse(Instant.EPOCH).getEpochSecond());
            assertThat(ours)
                    .isEqualTo(Command.of("stat", "-c", "%a %s %b %h %u %g %i %Hd:%Ld %Hr:%Lr %X %.9Y %W", path)
                            .text());
        }
        assertThat(Stat.of(file).mode()).isEqualTo(02751);
        assertThat(Stat.of(file).modified()).isEqualTo(Instant.ofEpochSecond(1_000_000_000, 123));
        assertThat(Stat.of(folder.resolve("soft")).isSameFile(Stat.of(folder.resolve("hard"))))
                .isTrue();
        assertThat(DeviceNumber.of(new DeviceNumber(4095, 1_000_000).toDevT())).hasToString("4095:1000000");
    }

    @Test
    void statvfsSaysWhatTheStatCommandSays() {
        FsUsage usage = FsUsage.of(folder);
        assertThat(usage.total() / usage.blockSize() + " " + usage.blockSize() + " " + usage.longestName())
                .isEqualTo(Command.of("stat", "-f", "-c", "%b %S %l", folder).text());
        assertThat(usage.available()).isBetween(1L, usage.free());
    }

    @Test
    void renamesWithoutReplacingAndExchanges() throws IOException {
        Path a = file("a", "first");
        Path b = file("b", "second");
        assertThatThrownBy(() -> Fs.renameNoReplace(a, b))
                .hasMessage("renameat2 " + a + " " + b + ": File exists (EEXIST)");
        Fs.exchange(a, b);
        assertThat(a).hasContent("second");
        Fs.rename(b, a);
        assertThat(a).hasContent("first");
        assertThat(b).doesNotExist();
    }

    @Test
    void makesAndRemovesNames() {
        Fs.mkdir(folder.resolve("dir"), 0700);
        Fs.mkfifo(folder.resolve("dir/fifo"), 0600);
        assertThat(Command.of("stat", "-c", "%a %F", folder.resolve("dir"), folder.resolve("dir/fifo"))
                        .text())
                .isEqualTo("700 directory\n600 fifo");
        assertThatThrownBy(() -> Fs.rmdir(folder.resolve("dir"))).hasMessageContaining("ENOTEMPTY");
        Fs.unlink(folder.resolve("dir/fifo"));
        Fs.rmdir(folder.resolve("dir"));
        assertThat(folder).isEmptyDirectory();
        assertThatThrownBy(() -> Fs.chown(folder, -1, 0)).hasMessage("-1 is not a user or group id");
    }

    @Test
    void aLongTargetThatIsNotTextSurvives() {
        Bytes target = Bytes.of(("../\u00ff" + "x/".repeat(600) + "y").getBytes(ISO_8859_1));
        Fs.symlink(Fs.path(target), folder.resolve("link"));
        assertThat(Command.of("readlink", "-n", folder.resolve("link"))
                        .succeed()
                        .bytes())
                .isEqualTo(target.toArray());
        assertThat(Fs.bytes(Fs.readlink(folder.resolve("link")))).isEqualTo(target);
    }

    @Test
    void extendedAttributesAreGetfattrs() throws IOException {
        Rig.requireTools("getfattr");
        Path file = file("file", "");
        Xattrs attributes = Xattrs.of(file);
        Bytes value = Bytes.of("\0\u00ff".repeat(500).getBytes(ISO_8859_1));
        attributes.set("user.binary", value);
        Command.of("setfattr", "-n", "user.empty", file).succeed();
        assertThat(Command.of("getfattr", "--only-values", "-n", "user.binary", file)
                        .succeed()
                        .bytes())
                .isEqualTo(value.toArray());
        assertThat(attributes.names()).contains("user.binary", "user.empty");
        try (Fd fd = Fd.open(file)) {
            assertThat(Xattrs.of(fd).get("user.binary")).contains(value);
        }
        assertThat(Xattrs.ofLink(file).get("user.empty")).contains(Bytes.of(""));
        assertThat(List.of(attributes.remove("user.empty"), attributes.remove("user.empty")))
                .containsExactly(true, false);
        assertThat(attributes.get("user.empty")).isEmpty();
    }

    @Test
    void textThatCWouldCutOrChangeIsRefused() {
        assertThatThrownBy(() -> Xattrs.of(folder).get("user.a\0b")).hasMessageContaining("NUL");
        assertThatThrownBy(() -> Xattrs.of(folder).get("user.\ud800")).hasMessageContaining("surrogate");
    }

    @Test
    void globsAsTheShellDoes() {
        Command.shell("cd \"$1\"; mkdir d; touch b.c a.c a.h .hidden.c d/x.c", folder)
                .succeed();
        assertThat(Fs.glob(folder + "/{*.[ch],*/?.c}")
                        .map(path -> folder.relativize(path).toString())
                        .toList())
                .containsExactly("a.c", "a.h", "b.c", "d/x.c");
        assertThat(Fs.glob(folder + "/*.none").count()).isZero();
        assertThatThrownBy(() -> Fs.glob("{a,b}".repeat(40))).hasMessageContaining("8 braces");
    }

    static final class PrintMount {
        private PrintMount() {}

        public static void main(String[] args) {
            Mount.all()
                    .where("source == 'my source' and options == 'ro'")
                    .forEach(mount -> System.out.print(mount.target() + "|" + mount.type() + "|"
                            + mount.options().contains("rw")));
        }
    }

    @Test
    void mountsAreFindmnts() throws IOException {
        assertThat(Mount.all()
                        .map(mount -> mount.id() + " " + mount.device() + " " + mount.type())
                        .toList())
                .containsExactlyInAnyOrderElementsOf(Command.of("findmnt", "-rno", "ID,MAJ:MIN,FSTYPE")
                        .succeed()
                        .lines());
        Path odd = Files.createDirectory(folder.resolve("a b\\040\n"));
        assertThat(Command.java(PrintMount.class)
                        .isolated("mount -t tmpfs -o ro 'my source' '" + odd + "'")
                        .succeed()
                        .out())
                .isEqualTo(odd + "|tmpfs|false");
    }

    @Test
    void aMappingWritesThroughOrCopies() throws IOException {
        Path file = file("mapped", "abcdef");
        try (Fd fd = Fd.open(file, OpenFlag.READ, OpenFlag.WRITE);
                Mapping shared = Mapping.of(fd, Mapping.Access.WRITE, 2, 3);
                Mapping copy = Mapping.of(fd, Mapping.Access.COPY);
                Mapping read = Mapping.of(fd, Mapping.Access.READ)) {
            shared.segment().fill((byte) '-');
            shared.sync();
            copy.segment().fill((byte) '!');
            read.advise(Mapping.Advice.SEQUENTIAL);
            assertThat(read.segment().toArray(JAVA_BYTE)).asString().isEqualTo("ab---f");
            assertThatThrownBy(() -> read.segment().fill((byte) 0)).isInstanceOf(IllegalArgumentException.class);
            assertThatThrownBy(() -> Mapping.of(fd, Mapping.Access.READ, 4, 3))
                    .hasMessageContaining("not within the 6");
        }
        assertThat(file).hasContent("ab---f");
    }

    @Test
    void aSegmentThrowsOnceItsMappingIsClosed() {
        Mapping mapping = Mapping.anonymous(4096);
        MemorySegment segment = mapping.segment().fill((byte) 1);
        mapping.advise(Mapping.Advice.DONT_NEED);
        assertThat(segment.get(JAVA_BYTE, 0)).isZero();
        mapping.close();
        assertThatThrownBy(() -> segment.get(JAVA_BYTE, 0)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aForgottenMappingLastsAsLongAsItsSegment() {
        BooleanSupplier mapped = () -> new String(
                        Command.of("cat", "/proc/" + Self.pid() + "/maps")
                                .succeed()
                                .bytes(),
                        UTF_8)
                .contains("memfd:forgotten");
        MemorySegment[] kept = new MemorySegment[1];
        try (Fd fd = Fd.memfd("forgotten")) {
            fd.write(new byte[] {7});
            kept[0] = Mapping.of(fd, Mapping.Access.READ).segment();
        }
        System.gc();
        assertThat(mapped.getAsBoolean()).isTrue();
        assertThat(kept[0].get(JAVA_BYTE, 0)).isEqualTo((byte) 7);
        kept[0] = MemorySegment.NULL;
        Rig.eventually("it is unmapped", () -> !mapped.getAsBoolean());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void textReadsTheSameWithOrWithoutAMark(String encoding) throws IOException {
        for (String mark : List.of("", "\uFEFF")) {
            assertThat(TextInput.decode(new ByteArrayInputStream((mark + "né").getBytes(Charset.forName(encoding))))
                            .readAllAsString())
                    .isEqualTo("né");
        }
    }

    @Test
    void aMappingThatCIsUsingRefusesToCloseAndStaysMapped() {
        Mapping mapping = Mapping.anonymous(2);
        MemorySegment segment = mapping.segment().copyFrom(MemorySegment.ofArray(new byte[] {2, 1}));
        List<Throwable> refusals = new ArrayList<>();
        try (Arena arena = Arena.ofConfined()) {
            __compar_fn_t.Function reversing = (_, _) -> {
                refusals.add(catchThrowable(mapping::close));
                return 1;
            };
            LibC.qsort(segment, 2, 1, __compar_fn_t.allocate(reversing, arena));
        }
        assertThat(refusals).singleElement().isInstanceOf(IllegalStateException.class);
        assertThat(segment.toArray(JAVA_BYTE)).containsExactly(1, 2);
        mapping.close();
        assertThatThrownBy(mapping::segment).hasMessage("the mapping is closed");
    }

    @Test
    void optionsThatAFileSystemLeftUnescapedAreKeptAsTheyAre() {
        Mount mount = Mount.parse(
                "7 1 0:9 / /mnt/a\\040b rw - 9p share rw,unc=\\\\192.0.2.1\\2x,path=C:\\Program Files\\777");
        assertThat(mount.target()).isEqualTo(Path.of("/mnt/a b"));
        assertThat(mount.options()).containsExactly("rw", "unc=\\\\192.0.2.1\\2x", "path=C:\\Program Files\\777");
    }
}
