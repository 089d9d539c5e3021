package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The soak's verdict, on leaks made on purpose. */
class GrowthTest {
    /** Too large for malloc to serve from pages that are resident already. */
    private static final long BLOCK = 65L << 20;

    @Test
    void memoryLostInEveryRoundIsALeak() throws Exception {
        try (Arena arena = Arena.ofConfined()) {
            assertThat(Growth.of(() -> arena.allocate(BLOCK).fill((byte) 1), 1).isFlat())
                    .isFalse();
        }
    }

    @Test
    void memoryTakenOnceAfterTheWarmUpIsNot() throws Exception {
        AtomicInteger round = new AtomicInteger();
        try (Arena arena = Arena.ofConfined()) {
            Growth growth = Growth.of(
                    () -> arena.allocate(round.incrementAndGet() == 5 ? BLOCK : 1)
                            .fill((byte) 1),
                    10);
            assertThat(growth.isFlat()).isTrue();
        }
    }

    @Test
    void aDescriptorLostInEveryRoundIsALeak() throws Exception {
        List<FileChannel> lost = new ArrayList<>();
        try {
            assertThat(Growth.of(() -> lost.add(FileChannel.open(Path.of("/proc/self/statm"))), 20)
                            .isFlat())
                    .isFalse();
        } finally {
            for (FileChannel each : lost) {
                each.close();
            }
        }
    }
}
