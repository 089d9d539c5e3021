package dev.spelunk.systemd.internal;

import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * The calls that are made for every field of every entry, linked as critical. They wait for nothing but the pages of a
 * mapped file, as Java code that reads one does; a garbage collection also waits while one field is decompressed.
 */
final class Hot {
    private static final MethodHandle ENUMERATE = Linking.critical(LibSystemd.class, "sd_journal_enumerate_data");
    private static final MethodHandle STRLEN = Linking.critical(LibC.class, "strlen");

    private Hot() {}

    static int nextPair(MemorySegment journal, MemorySegment data, MemorySegment size) {
        try {
            return (int) ENUMERATE.invokeExact(journal, data, size);
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    static long length(MemorySegment string) {
        try {
            return (long) STRLEN.invokeExact(string);
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }
}
