package dev.spelunk.cli.systemd;

import static java.util.Objects.requireNonNull;

import dev.spelunk.cli.Output;
import dev.spelunk.systemd.CursorFile;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalPrinter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What has been printed. The cursor file is written only after the entry that it names has left the process. */
final class Transcript {
    private final JournalLook look;
    private final @Nullable JournalPrinter printer;
    private final @Nullable CursorFile cursorFile;
    private final Predicate<JournalEntry> hidden;
    private final Output out;
    private final boolean marks;
    // The boots that a search goes through, which get their lines even if nothing in them is found.
    private final Deque<Id128> due = new ArrayDeque<>();
    private @Nullable Id128 boot;
    private @Nullable JournalEntry last;
    private long count;
    private boolean unsaved;
    private boolean stopped;

    /** Without a printer it only keeps track, of entries that are printed elsewhere. Hidden ones count all the same. */
    Transcript(
            JournalLook look,
            @Nullable JournalPrinter printer,
            boolean marks,
            Predicate<JournalEntry> hidden,
            @Nullable CursorFile cursorFile,
            Output out) {
        this.look = look;
        this.printer = printer;
        this.marks = marks;
        this.hidden = hidden;
        this.cursorFile = cursorFile;
        this.out = out;
    }

    synchronized void expect(List<Id128> boots) {
        due.addAll(boots);
        boot = due.poll();
    }

    /** Notes an entry that has been come to, whether or not it will be printed. */
    synchronized void pass(JournalEntry entry) {
        if (stopped) {
            return;
        }
        while (marks && boot != null && !boot.equals(entry.bootId())) {
            mark(due.isEmpty() ? entry.bootId() : due.poll());
        }
        boot = entry.bootId();
        last = entry;
        unsaved = true;
    }

    synchronized void add(JournalEntry entry) {
        pass(entry);
        count++;
        if (printer != null && !stopped && !hidden.test(entry)) {
            printer.print(entry);
        }
    }

    /** Says that the search has come to the end. */
    synchronized void passTheRest() {
        while (!due.isEmpty()) {
            mark(due.poll());
        }
    }

    /** Prints grep's line between two stretches of entries. */
    synchronized void markGap() {
        requireNonNull(printer).flush();
        out.println("--");
    }

    private void mark(Id128 next) {
        requireNonNull(printer).flush();
        out.println(look.bold("-- Boot " + next + " --"));
        boot = next;
    }

    synchronized long count() {
        return count;
    }

    synchronized Optional<String> cursor() {
        return Optional.ofNullable(last).map(JournalEntry::cursor);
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

    /** Settles for the last time. */
    synchronized void stop() {
        stopped = true;
        settle();
    }
}
