package dev.spelunk.bench.libc;

import static java.util.Objects.requireNonNull;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.libc.Fd;
import dev.spelunk.rigs.Command;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Batches of 64 reads of 4 KiB, scattered over a file, from the disk and from the page cache. */
public class ReadsGroup extends Turns implements Group {
    private static final int BATCH = 64;
    private static final int BATCHES = Inputs.size(32);
    private static final int SIZE = 4096;
    private static final int BLOCKS = BATCHES * BATCH * 32;

    /** A prime, so that no block comes twice. */
    private static final long STRIDE = 40_507;

    private final Path file =
            Inputs.folder("reads-" + BLOCKS, ReadsGroup::write).resolve("data");
    private final long[] offsets = new long[BATCH];
    private final ByteBuffer[] theirs = new ByteBuffer[BATCH];

    /** A confined arena must stay on its thread, which JMH does not promise from one iteration to the next. */
    private List<MemorySegment> buffers = List.of();

    private @Nullable Arena arena;
    private @Nullable Fd fd;
    private @Nullable FileChannel channel;

    private static void write(Path folder) {
        Command.shell("head -c $2 <(seq 999999999) > \"$1/data\"; sync \"$1/data\"", folder, (long) BLOCKS * SIZE)
                .succeed();
    }

    @Override
    public void run(Session session, Report report) {
        Command c = session.c("reads").with(file, BATCHES, BLOCKS, STRIDE);
        String cold = "64 random 4 KiB reads, cold";
        Measurement fromDisk =
                session.jmh("Fd.readEach", ReadsGroup.class, "cold").per(BATCHES);
        report.faster(
                cold,
                fromDisk,
                session.jmh("FileChannel", ReadsGroup.class, "coldChannel").per(BATCHES),
                2.5,
                Report.NONE);
        String cached = "64 random 4 KiB reads, cached";
        Pair<Measurement, Measurement> both = session.jmhInTurns("Fd.readEach", "FileChannel", ReadsGroup.class);
        Measurement fromCache = both.first().per(BATCHES);
        report.faster(cached, fromCache, both.second().per(BATCHES), 1, Report.NONE);
        try (Fd probe = Fd.open(file)) {
            if (probe.usesIoUring()) {
                report.within(
                        cold,
                        fromDisk,
                        session.peer("C on io_uring", c.with("cold")).per(BATCHES),
                        Report.NONE,
                        1);
                report.within(
                        cached, fromCache, session.peer("C on io_uring", c).per(BATCHES), Report.NONE, 1);
            }
        }
    }

    @Setup(Level.Iteration)
    @SuppressWarnings("MustBeClosedChecker") // it is closed after the iteration
    public void open() throws IOException {
        arena = Arena.ofConfined();
        buffers = arena.allocate(BATCH * SIZE, SIZE)
                .elements(MemoryLayout.sequenceLayout(SIZE, ValueLayout.JAVA_BYTE))
                .toList();
        Arrays.setAll(theirs, _ -> ByteBuffer.allocateDirect(SIZE));
        fd = Fd.open(file);
        channel = FileChannel.open(file);
    }

    @TearDown(Level.Iteration)
    public void close() throws IOException {
        requireNonNull(arena).close();
        requireNonNull(fd).close();
        requireNonNull(channel).close();
    }

    @Benchmark
    public long cold() {
        requireNonNull(fd).advise(0, 0, Fd.Advice.DONT_NEED);
        return ours();
    }

    @Benchmark
    public long coldChannel() throws IOException {
        requireNonNull(fd).advise(0, 0, Fd.Advice.DONT_NEED);
        return throughChannel();
    }

    @Override
    public long ours() {
        long sum = 0;
        for (int batch = 0; batch < BATCHES; batch++) {
            for (int i = 0; i < BATCH; i++) {
                offsets[i] = offset(batch, i);
            }
            int[] counts = requireNonNull(fd).readEach(offsets, buffers);
            for (int i = 0; i < BATCH; i++) {
                sum += counts[i] + buffers.get(i).get(ValueLayout.JAVA_BYTE, 0);
            }
        }
        return sum;
    }

    @Override
    public long peer() {
        try {
            return throughChannel();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private long throughChannel() throws IOException {
        long sum = 0;
        for (int batch = 0; batch < BATCHES; batch++) {
            for (int i = 0; i < BATCH; i++) {
                sum += requireNonNull(channel).read(theirs[i].clear(), offset(batch, i)) + theirs[i].get(0);
            }
        }
        return sum;
    }

    private static long offset(int batch, int index) {
        return (batch * BATCH + index + 1) * STRIDE % BLOCKS * SIZE;
    }
}
