// Prints: appended 8 MiB
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;

/** Appends to a segment of a log without filling the page cache with it. */
void main() throws IOException {
    int stretch = 1 << 20;
    Path file = Files.createTempFile("segment", ".log");
    try (Fd segment = Fd.open(file, OpenFlag.READ, OpenFlag.WRITE)) {
        segment.allocate(0, 16L * stretch);
        byte[] entry = new byte[4096];
        long end = 0;
        while (end < 8L * stretch) {
            segment.writeAt(end, entry);
            end += entry.length;
            if (end % stretch == 0) {
                // Only clean pages can be dropped.
                segment.writeBack(end - stretch, stretch);
                segment.advise(end - stretch, stretch, Fd.Advice.DONT_NEED);
            }
        }
        segment.syncData();
        int cached = segment.cachedPages(0, 0).cardinality();
        IO.println("appended " + end / stretch + " MiB, and " + cached + " pages are cached");
    } finally {
        Files.delete(file);
    }
}
