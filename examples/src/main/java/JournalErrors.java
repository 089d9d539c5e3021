// Prints: errors in the journal
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.Timestamps;

/// Counts the errors of the last day by program, in the journal folder given or else in this
/// machine's journal.
void main(String[] args) {
    try (Journal journal =
            args.length > 0 ? Journal.openDirectory(Path.of(args[0])) : Journal.open()) {
        journal.unreadable().forEach(hidden -> IO.println("left out: " + hidden.getMessage()));
        JournalQuery errors =
                journal.entries().where("PRIORITY <= 3 and time >= ?", Timestamps.parse("-1d"));
        IO.println(errors.explain());

        Map<String, Long> counts =
                errors.countBy(entry -> entry.text("SYSLOG_IDENTIFIER").orElse("unknown"));
        counts.forEach((program, count) -> IO.println("%6d %s".formatted(count, program)));
        IO.println(counts.size() + " programs have errors in the journal");
    }
}
