package dev.spelunk.libc.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.system.Machine;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PagesTest {
    private static final int PAGE = Machine.pageSize();
    private static final int SIZE = 32 << 20;

    @TempDir
    Path folder;

    private Path onDisk() throws IOException {
        Rig.require(!Command.of("stat", "-fc%T", folder).text().equals("tmpfs"), "a disk under java.io.tmpdir");
        return Files.write(folder.resolve("data"), new byte[SIZE]);
    }

    private static int fincore(Path file) {
        return Integer.parseInt(Command.of("fincore", "-rno", "PAGES", file).text());
    }

    /** A field of smaps for the area that holds an address. */
    private static String smaps(MemorySegment memory, String field) throws IOException {
        boolean within = false;
        for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
            String[] words = line.split("[- ]+", -1);
            if (!words[0].endsWith(":")) {
                within = Long.parseUnsignedLong(words[0], 16) <= memory.address()
                        && memory.address() < Long.parseUnsignedLong(words[1], 16);
            } else if (within && words[0].equals(field + ":")) {
                return line.substring(field.length() + 1).strip();
            }
        }
        throw new AssertionError("no " + field);
    }

    @Test
    void aRangeIsWrittenBackDroppedAndReadAhead() throws IOException {
        Path file = onDisk();
        try (Fd fd = Fd.open(file)) {
            fd.startWriteBack(0, PAGE);
            fd.writeBack(0, 0);
            fd.advise(SIZE / 4, 0, Fd.Advice.DONT_NEED);
            assertThat(fincore(file)).isEqualTo(SIZE / 4 / PAGE);
            assertThat(fd.cachedPages(0, 0).cardinality()).isEqualTo(SIZE / 4 / PAGE);
            assertThat(fd.cachedPages(SIZE / 4 - 1, 2)).hasToString("{0}");
            assertThat(fd.cachedPages(SIZE, Long.MAX_VALUE).isEmpty()).isTrue();
            fd.readAhead(SIZE / 4, Long.MAX_VALUE);
            Rig.eventually("all is cached", () -> fincore(file) == SIZE / PAGE);
            assertThatThrownBy(() -> fd.advise(0, -1, Fd.Advice.NORMAL)).hasMessageContaining("negative");
        }
        try (OsPipe pipe = OsPipe.open()) {
            assertThatThrownBy(() -> pipe.reader().advise(0, 0, Fd.Advice.RANDOM))
                    .hasMessageContaining("ESPIPE");
        }
    }

    @Test
    void theKernelsAnswerToAStrangerIsNotBelieved() throws IOException {
        Rig.require(Rig.isRoot(), "root");
        Path file = Files.write(folder.resolve("theirs"), new byte[PAGE]);
        Command.shell("chown 1234 \"$1\"; chmod 644 \"$1\"", file).succeed();
        Command.inside(PagesTest.class, "askAsAStranger")
                .env("FILE", file)
                .under("setpriv", "--bounding-set=-dac_override,-fowner")
                .succeed();
    }

    static void askAsAStranger() {
        try (Fd fd = Fd.open(Path.of(System.getenv("FILE")))) {
            assertThatThrownBy(() -> fd.cachedPages(0, 0)).hasMessageContainingAll("EPERM", "owner");
        }
    }

    @Test
    void aRangeOfEitherKindOfMappingIsFlushed() throws IOException {
        Path file = onDisk();
        try (Fd fd = Fd.open(file, OpenFlag.READ, OpenFlag.WRITE);
                Mapping mapping = Mapping.of(fd, Mapping.Access.WRITE, 5, SIZE - 5);
                FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
                Arena arena = Arena.ofConfined()) {
            fd.sync();
            mapping.segment().setString(PAGE + 1, "dirty");
            assertThat(smaps(mapping.segment(), "Private_Dirty")).isNotEqualTo("0 kB");
            mapping.sync(PAGE + 1, 6);
            assertThat(smaps(mapping.segment(), "Private_Dirty")).isEqualTo("0 kB");
            assertThatThrownBy(() -> mapping.sync(SIZE, 1)).isInstanceOf(IndexOutOfBoundsException.class);

            MemorySegment slice =
                    channel.map(FileChannel.MapMode.READ_WRITE, 0, SIZE, arena).asSlice(SIZE - 9, 8);
            slice.fill((byte) 1);
            assertThat(smaps(slice, "Private_Dirty")).isNotEqualTo("0 kB");
            Pages.sync(slice);
            assertThat(smaps(slice, "Private_Dirty")).isEqualTo("0 kB");
            Pages.advise(slice, Mapping.Advice.RANDOM);
            assertThat(smaps(slice, "VmFlags")).contains("rr");
        }
    }

    @Test
    void droppingSparesTheNeighboursOfASlice() {
        MemorySegment memory;
        try (Mapping mapping = Mapping.anonymous(3L * PAGE)) {
            memory = mapping.segment().fill((byte) 1);
            Pages.advise(memory.asSlice(1, 10), Mapping.Advice.DONT_NEED);
            Pages.advise(memory.asSlice(1, 3L * PAGE - 2), Mapping.Advice.DONT_NEED);
            assertThat(Pages.resident(memory.asSlice(1))).hasToString("{0, 2}");
            byte[] bytes = memory.toArray(ValueLayout.JAVA_BYTE);
            assertThat(new byte[] {bytes[0], bytes[PAGE], bytes[3 * PAGE - 1]}).containsExactly(1, 0, 1);
        }
        assertThatThrownBy(() -> Pages.advise(memory, Mapping.Advice.DONT_NEED))
                .isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> Pages.lock(MemorySegment.ofArray(new byte[1]))).hasMessageContaining("heap");
    }

    @Test
    void aLockHoldsUntilTheLimitAndThenNamesIt() {
        Command limited = Command.inside(PagesTest.class, "lockUnderALimit").under("prlimit", "--memlock=65536");
        (Rig.isRoot() ? limited.under("setpriv", "--bounding-set=-ipc_lock") : limited).succeed();
    }

    static void lockUnderALimit() throws IOException {
        try (Mapping mapping = Mapping.anonymous(1 << 20)) {
            MemorySegment slice = mapping.segment().asSlice(PAGE + 1, 10);
            Pages.lock(slice);
            assertThat(smaps(slice, "Locked")).isEqualTo(PAGE / 1024 + " kB");
            Pages.unlock(slice);
            assertThat(smaps(slice, "Locked")).isEqualTo("0 kB");
            assertThatThrownBy(() -> Pages.lock(mapping.segment())).hasMessageContaining("RLIMIT_MEMLOCK allows 65536");
            assertThatThrownBy(Pages::lockAll).hasMessageContaining("RLIMIT_MEMLOCK");
            assertThatThrownBy(Pages::lockAllFromNowOn).hasMessageContaining("RLIMIT_MEMLOCK");
        }
    }

    @Test
    void theWholeProcessIsLocked() {
        Rig.require(Rig.isRoot(), "root");
        Command.inside(PagesTest.class, "lockEverything")
                .env("JAVA_TOOL_OPTIONS", "-Xmx64m")
                .succeed();
    }

    static void lockEverything() throws IOException {
        try (Mapping before = Mapping.anonymous(PAGE)) {
            Pages.lockAll();
            assertThat(smaps(before.segment(), "VmFlags")).contains("lo");
            Pages.lockAllFromNowOn();
            try (Mapping after = Mapping.anonymous(PAGE)) {
                assertThat(Pages.resident(after.segment())).hasToString("{0}");
            }
            Pages.unlockAll();
            assertThat(smaps(before.segment(), "VmFlags")).doesNotContain("lo");
        }
    }

    @Test
    void hugePagesAreAskedForAndTheirLackIsNamed() throws IOException {
        Rig.require(Files.exists(Path.of("/sys/kernel/mm/transparent_hugepage")), "huge pages");
        try (Mapping mapping = Mapping.anonymous(SIZE)) {
            Pages.advise(mapping.segment().asSlice(1), Mapping.Advice.HUGE_PAGES);
            assertThat(smaps(mapping.segment(), "VmFlags")).contains("hg");
        }
        assertThatThrownBy(() -> Mapping.hugePages(1L << 44)).hasMessageContaining("vm.nr_hugepages");
    }

    @Test
    void directIoTakesItsAlignmentAndNamesItOtherwise() throws IOException {
        Path file = onDisk();
        Stat.Alignment needed = Stat.of(file).directAlignment().orElseThrow();
        String hint = "aligned to " + needed.offset() + " bytes, and the memory to " + needed.memory();
        Command.of("dd", "iflag=direct", "count=1", "bs=" + needed.offset(), "if=" + file)
                .succeed();
        try (Fd fd = Fd.open(file, OpenFlag.READ, OpenFlag.WRITE, OpenFlag.DIRECT);
                Arena arena = Arena.ofConfined()) {
            fd.writeAt(needed.offset(), arena.allocate(needed.offset(), needed.memory()));
            fd.write(new byte[needed.offset()]);
            assertThat(fd.read(new byte[needed.offset()])).isEqualTo(needed.offset());
            assertThatThrownBy(() -> fd.writeAt(0, new byte[100])).hasMessageContaining(hint);
            assertThatThrownBy(() -> fd.write(new byte[100])).hasMessageContaining(hint);
            assertThatThrownBy(() -> fd.readAt(1, new byte[100])).hasMessageContaining(hint);
            assertThatThrownBy(() -> fd.read(List.of(arena.allocate(100)))).hasMessageContaining(hint);
        }
        assertThat(Stat.of(folder).directAlignment()).isEmpty();
    }
}
