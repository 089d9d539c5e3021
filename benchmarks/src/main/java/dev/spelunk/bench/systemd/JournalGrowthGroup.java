package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Effort;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Prints a million and then ten million entries as JSON in a 64 MiB heap; a quick run goes to two. The time of a run on no
 * entries is taken off both.
 */
public final class JournalGrowthGroup implements Group {
    private static final int BLOCK = 1 << 18;

    private record Run(double nanos, long peakKibibytes) {}

    @Override
    public void run(Session session, Report report) {
        int factor = session.effort() == Effort.QUICK ? 2 : 10;
        double empty = print(session, ServerLog.repeated(0), 0).nanos();
        Run small = print(session, ServerLog.rotated(), ServerLog.ENTRIES);
        Run large = print(session, ServerLog.repeated(factor), ServerLog.ENTRIES * factor);
        String job = "journal to JSON, " + factor + " times the entries in a 64 MiB heap: ";
        report.atMost(job + "time per entry", (large.nanos() - empty) / factor / (small.nanos() - empty), "×", 1.5);
        report.atMost(job + "memory", (double) large.peakKibibytes() / small.peakKibibytes(), "×", 1.2);
    }

    private static Run print(Session session, Path folder, int entries) {
        ProcessBuilder builder = session.spelunk()
                .with("journal", "-D", folder, "-o", "json")
                .env("JAVA_TOOL_OPTIONS", "-Xmx64m")
                .builder()
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        long start = System.nanoTime();
        long peak = 0;
        long lines = 0;
        try {
            Process process = builder.start();
            try (InputStream out = process.getInputStream()) {
                for (byte[] block = out.readNBytes(BLOCK); block.length > 0; block = out.readNBytes(BLOCK)) {
                    peak = Math.max(peak, anonymousKibibytes(process));
                    for (byte b : block) {
                        lines += b == '\n' ? 1 : 0;
                    }
                }
            }
            if (process.waitFor() != 0 || lines != entries) {
                throw new IllegalStateException("spelunk journal printed " + lines + " of " + entries + " entries");
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("spelunk journal failed", e);
        }
        return new Run((double) (System.nanoTime() - start), peak);
    }

    /** Resident memory without the mapped journal files, which the kernel takes back at will. */
    private static long anonymousKibibytes(Process process) {
        try {
            return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                    .filter(line -> line.startsWith("RssAnon:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException ended) {
            return 0;
        }
    }
}
