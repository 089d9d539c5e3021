package dev.spelunk.libc.system;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.raw.LibC;

/** One reading of {@code /proc/meminfo}. */
record MemoryUse(String text) {
    static final RowFields<MemoryUse> FIELDS = new RowFields<MemoryUse>()
            .with(RowField.number("total"), use -> use.bytes("MemTotal"))
            .with(RowField.number("available"), use -> use.bytes("MemAvailable"))
            .with(RowField.number("used"), use -> use.bytes("MemTotal") - use.bytes("MemAvailable"))
            .with(RowField.number("free"), use -> use.bytes("MemFree"))
            .with(
                    RowField.number("cache"),
                    use -> use.bytes("Buffers") + use.bytes("Cached") + use.bytes("SReclaimable"))
            .with(RowField.number("shared"), use -> use.bytes("Shmem"))
            .with(RowField.number("dirty"), use -> use.bytes("Dirty"))
            .with(RowField.number("swap_total"), use -> use.bytes("SwapTotal"))
            .with(RowField.number("swap_free"), use -> use.bytes("SwapFree"));

    static MemoryUse read() {
        String text = ProcFiles.read("/proc/meminfo");
        if (text == null) {
            throw new ErrnoException("openat", "/proc/meminfo", LibC.ENOENT(), "all of /proc has to be mounted");
        }
        return new MemoryUse(text);
    }

    private long bytes(String name) {
        return ProcFiles.number(text, name + ":").orElse(0L) * 1024;
    }

    @Override
    public String toString() {
        return FIELDS.row(this).toMap().toString();
    }
}
