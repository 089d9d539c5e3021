package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.libc.process.Self;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadEachTest {
    private static final int SIZE = (3 << 20) + 100;

    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void write() throws IOException {
        byte[] bytes = new byte[SIZE];
        new Random(1).nextBytes(bytes);
        file = Files.write(folder.resolve("data"), bytes);
    }

    @Test
    void aRingReadsWhatTheJdkReads() throws IOException {
        try (Fd fd = Fd.open(file)) {
            Rig.require(fd.usesIoUring(), "io_uring");
        }
        check(file);
    }

    @ParameterizedTest
    @ValueSource(strings = {"io_uring_setup", "io_uring_enter"})
    void preadDoesTheSameWhereRingsAreForbidden(String call) {
        Forbidding.call(
                        call,
                        "EPERM",
                        folder,
                        Command.inside(ReadEachTest.class, "withoutRings").env("FILE", file))
                .succeed();
    }

    static void withoutRings() throws IOException {
        Path file = Path.of(System.getenv("FILE"));
        try (Fd fd = Fd.open(file)) {
            assertThat(fd.usesIoUring()).isFalse();
        }
        check(file);
    }

    @Test
    void aRingNeedsNoPread() throws IOException {
        try (Fd fd = Fd.open(file);
                Arena arena = Arena.ofConfined()) {
            Rig.require(fd.usesIoUring(), "io_uring");
            List<MemorySegment> buffers = IntStream.range(0, 1000)
                    .mapToObj(i -> i % 2 == 0 ? arena.allocate(4096) : MemorySegment.ofArray(new byte[4096]))
                    .toList();
            fd.readEach(new long[1000], buffers);
            long before = readCalls();
            fd.readEach(new long[1000], buffers);
            assertThat(readCalls() - before).isLessThan(100);
        }
    }

    private static long readCalls() throws IOException {
        String counters = Files.readString(Path.of("/proc/thread-self/io"));
        return Long.parseLong(counters.replaceAll("(?s).*syscr: (\\d+).*", "$1"));
    }

    private static void check(Path file) throws IOException {
        byte[] all = Files.readAllBytes(file);
        Random random = new Random(2);
        try (Fd fd = Fd.open(file);
                Arena confined = Arena.ofConfined();
                Arena shared = Arena.ofShared()) {
            fd.sync();
            fd.advise(0, 0, Fd.Advice.DONT_NEED);
            long[] offsets = random.longs(700, 0, SIZE + 50_000).toArray();
            List<MemorySegment> buffers = new ArrayList<>();
            for (int i = 0; i < offsets.length; i++) {
                int size = i % 100 == 7 ? 2 << 20 : i % 50 == 0 ? 0 : random.nextInt(40_000);
                buffers.add(
                        switch (i % 3) {
                            case 0 -> confined.allocate(size);
                            case 1 -> shared.allocate(size);
                            default -> MemorySegment.ofArray(new byte[size]);
                        });
            }
            int[] counts = fd.readEach(offsets, buffers);
            for (int i = 0; i < offsets.length; i++) {
                int from = (int) Math.min(offsets[i], SIZE);
                int size = (int) buffers.get(i).byteSize();
                assertThat(counts[i]).isEqualTo(Math.min(size, SIZE - from));
                assertThat(buffers.get(i).mismatch(MemorySegment.ofArray(Arrays.copyOfRange(all, from, from + size))))
                        .isEqualTo(-1);
            }
            assertThat(fd.readEach(new long[0], List.of())).isEmpty();
            assertThat(fd.seek(0, Fd.Whence.CURRENT)).isZero();

            List<MemorySegment> three = List.of(confined.allocate(8), confined.allocate(8), confined.allocate(8));
            assertThatThrownBy(() -> fd.readEach(new long[] {0, Long.MAX_VALUE, 8}, three))
                    .hasMessageContainingAll("range 1", "EINVAL");
            assertThat(three.getLast().toArray(ValueLayout.JAVA_BYTE)).isEqualTo(Arrays.copyOfRange(all, 8, 16));
        }
    }

    @Test
    void directReadsStopAtTheEndAndNameTheirAlignment() {
        Rig.require(!Command.of("stat", "-fc%T", folder).text().equals("tmpfs"), "a disk under java.io.tmpdir");
        try (Fd fd = Fd.open(file, OpenFlag.READ, OpenFlag.DIRECT);
                Arena arena = Arena.ofShared()) {
            List<MemorySegment> buffers = List.of(arena.allocate(4096, 4096), MemorySegment.ofArray(new byte[4096]));
            assertThat(fd.readEach(new long[] {SIZE - 100, 4096}, buffers)).containsExactly(100, 4096);
            assertThatThrownBy(() -> fd.readEach(new long[] {0, 1}, buffers))
                    .hasMessageContainingAll("range 1", "aligned");
        }
    }

    @Test
    void whatCannotBeReadIntoIsRefused() throws InterruptedException {
        MemorySegment gone;
        try (Arena closed = Arena.ofConfined()) {
            gone = closed.allocate(8);
        }
        MemorySegment good = MemorySegment.ofArray(new byte[8]);
        long[] two = {0, 0};
        try (Fd fd = Fd.open(file);
                Arena arena = Arena.ofConfined();
                OsPipe pipe = OsPipe.open()) {
            assertThatThrownBy(() -> fd.readEach(two, List.of(good))).hasMessageContaining("2 offsets");
            assertThatThrownBy(() -> fd.readEach(new long[] {-1}, List.of(good)))
                    .hasMessageContaining("negative");
            assertThatThrownBy(() -> fd.readEach(two, List.of(good, gone))).hasMessageContaining("closed");
            assertThatThrownBy(() -> fd.readEach(two, List.of(good, good.asReadOnly())))
                    .hasMessageContaining("read-only");
            assertThatThrownBy(() -> pipe.reader().readEach(two, List.of(good, good)))
                    .hasMessageContaining("ESPIPE");
            List<MemorySegment> ours = List.of(good, arena.allocate(8));
            FutureTask<int[]> other = new FutureTask<>(() -> fd.readEach(two, ours));
            Thread.ofVirtual().start(other).join();
            assertThat(other.exceptionNow()).isInstanceOf(WrongThreadException.class);
        }
    }

    @Test
    void anInterruptOrACloseMeanwhileLeavesNothingBehind() throws InterruptedException {
        long[] offsets = new Random(3).longs(256, 0, SIZE - 4096).toArray();
        for (int round = 0; round < 20; round++) {
            Fd fd = Fd.open(file);
            Mapping memory = Mapping.anonymous(256 * 4096);
            List<MemorySegment> buffers = IntStream.range(0, 256)
                    .mapToObj(i -> memory.segment().asSlice(i * 4096L, 4096))
                    .toList();
            Semaphore rounds = new Semaphore(0);
            FutureTask<Void> reading = new FutureTask<>(() -> {
                while (true) {
                    fd.advise(0, 0, Fd.Advice.DONT_NEED);
                    rounds.release();
                    assertThat(fd.readEach(offsets, buffers)).containsOnly(4096);
                }
            });
            Thread reader = (round % 4 < 2 ? Thread.ofPlatform() : Thread.ofVirtual()).start(reading);
            reader.interrupt();
            assertThat(rounds.tryAcquire(2, 1, TimeUnit.MINUTES)).isTrue();
            if (round % 2 == 0) {
                fd.close();
            } else {
                Rig.eventually("the memory is unmapped", () -> tryClose(memory));
            }
            reader.join();
            assertThat(reading.exceptionNow()).isInstanceOf(IllegalStateException.class);
            fd.close();
            memory.close();
        }
        assertThat(Command.shell("ls -l /proc/$1/fd; cat /proc/$1/maps", Self.pid())
                        .run()
                        .out())
                .contains("libjvm")
                .doesNotContain("io_uring");
    }

    private static boolean tryClose(Mapping memory) {
        try {
            memory.close();
            return true;
        } catch (IllegalStateException inUse) {
            return false;
        }
    }
}
