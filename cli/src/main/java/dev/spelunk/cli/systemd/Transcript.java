package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.systemd.CursorFile;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalPrinter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What has been printed. The cursor file is written only after the entry that it names has left the process. */
final class Transcript {
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    private final @Nullable JournalPrinter printer;
    private final boolean marksBoots;
    private final @Nullable CursorFile cursorFile;
    private final Output out;
    private @Nullable JournalEntry last;
    private boolean unsaved;
    private boolean stopped;

    /** Without a format it only keeps track, of entries that are printed elsewhere. */
    Transcript(
            JournalPrinter.@Nullable Format format, boolean marksBoots, @Nullable CursorFile cursorFile, Output out) {
        this.printer = format == null ? null : new JournalPrinter(format, out);
        this.marksBoots = marksBoots;
        this.cursorFile = cursorFile;
        this.out = out;
    }

    synchronized void add(JournalEntry entry) {
        if (stopped) {
            return;
        }
        if (printer != null) {
            if (marksBoots && last != null && !last.bootId().equals(entry.bootId())) {
                printer.flush();
                out.println("-- Boot " + entry.bootId() + " --");
            }
            printer.print(entry);
        }
        last = entry;
        unsaved = true;
    }

    synchronized boolean isEmpty() {
        return last == null;
    }

    /** Flushes, and then saves the cursor, unless some of the output has been lost. */
    synchronized void settle() {
        if (out.isBroken()) {
            return;
        }
        if (printer != null) {
            printer.flush();
        }
        out.flush();
        if (unsaved && cursorFile != null && last != null) {
            cursorFile.write(last.cursor());
        }
        unsaved = false;
    }

    /** Ctrl-C is how following ends. A writer that is stuck on a full pipe must not keep the process alive. */
    void settleOnExit() {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                Thread.ofPlatform()
                        .daemon()
                        .uncaughtExceptionHandler((_, _) -> {})
                        .start(this::stop)
                        .join(PATIENCE);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }));
    }

    private synchronized void stop() {
        stopped = true;
        settle();
    }
}
