package dev.spelunk.acceptance;

import dev.spelunk.libc.system.Machine;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** This process's descriptors and resident memory, before and after a stretch of rounds. */
record Growth(int descriptorsBefore, int descriptorsAfter, long kibBefore, long kibAfter) {
    /** What malloc and the JIT may add in a stretch. A leak of 10 bytes a round would exceed it in a million. */
    private static final long SLACK_KIB = 8 * 1024;

    /** Compiling one method can leave 40 MiB of the JIT's scratch memory resident, once. A leak grows every time. */
    private static final int STRETCHES = 3;

    interface Round {
        void run() throws Exception;
    }

    /** Warms up, then repeats the stretch while memory grows, and returns the last. Descriptors count from the first. */
    static Growth of(Round round, int rounds) throws Exception {
        repeat(round, rounds / 10 + 2);
        int descriptors = Rig.openDescriptors();
        for (int stretch = 1; ; stretch++) {
            long kib = residentKib();
            repeat(round, rounds);
            Growth growth = new Growth(descriptors, Rig.openDescriptors(), kib, residentKib());
            if (growth.memoryIsFlat() || stretch == STRETCHES) {
                return growth;
            }
        }
    }

    boolean isFlat() {
        return descriptorsAfter <= descriptorsBefore && memoryIsFlat();
    }

    private boolean memoryIsFlat() {
        return kibAfter <= kibBefore + SLACK_KIB;
    }

    private static void repeat(Round round, int rounds) throws Exception {
        for (int i = 0; i < rounds; i++) {
            round.run();
        }
    }

    private static long residentKib() throws IOException {
        return Long.parseLong(Files.readString(Path.of("/proc/self/statm")).split(" ", -1)[1])
                * Machine.pageSize()
                / 1024;
    }
}
