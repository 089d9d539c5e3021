// Prints: second run
import dev.spelunk.systemd.CursorFile;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;

/// Reads the journal in two runs, as a log shipper would: the cursor file makes the second go on
/// where the first stopped.
void main() throws IOException {
    Path folder = Files.createTempDirectory("resume");
    CursorFile place = new CursorFile(folder.resolve("cursor"));
    ship("first run", place);
    ship("second run", place);
    Files.deleteIfExists(place.path());
    Files.delete(folder);
}

void ship(String run, CursorFile place) {
    try (Journal journal = Journal.open()) {
        JournalQuery unseen =
                place.read().map(journal.entries()::after).orElseGet(journal::entries);
        List<JournalEntry> batch = unseen.take(3).toList();
        IO.println(run + ": " + batch);
        if (!batch.isEmpty()) {
            place.write(batch.getLast().cursor());
        }
    }
}
