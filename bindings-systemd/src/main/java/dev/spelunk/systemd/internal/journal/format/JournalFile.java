package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.Refusals;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.lang.invoke.VarHandle;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One journal file, mapped. Nothing in it is trusted: each offset and size is checked where it is used, and what fails
 * is noted as damage and passed over. It holds a descriptor only if asked to. One thread at a time uses it.
 */
public final class JournalFile implements AutoCloseable {
    /** The most bytes in the fields of one entry, decompressed: journald's own limit, or a quarter of the heap. */
    public static final int LARGEST_ENTRY =
            (int) Math.min(768 << 20, Runtime.getRuntime().maxMemory() / 4);

    private static final int MOST_FIELDS = 16_384;
    private static final int ATTEMPTS_TO_READ = 2;
    private static final int TIME_BITS = 55;
    private static final int OFFSET_BITS = 36;
    private static final AtomicLong OPENED = new AtomicLong();

    /** Tests take a flag away here, since no format exists yet that only libsystemd can read. */
    public static volatile int knownFlags = KNOWN_FLAGS;

    Mapped bytes;
    final long headerSize;
    final boolean compact;
    final int payloadStart;
    private final long serial = OPENED.incrementAndGet() << OFFSET_BITS | Long.MIN_VALUE;
    private final Object identity;
    private final Opened.Origin origin;
    private final Id128 id;
    private final Id128 seqnumId;
    private final EntryTable entries = new EntryTable(this);
    private final Index index = new Index(this);
    private Path path;
    private @Nullable FileChannel channel;
    private Id128 boot = new Id128(0, 0);
    private @Nullable String damage;
    private boolean damaged;
    private boolean lost;
    private boolean growing;

    private JournalFile(Path path, Opened opened) {
        this.path = path;
        this.identity = opened.identity();

        this.bytes = opened.bytes();
        this.origin = opened.origin();
        if (bytes.size < SMALLEST_HEADER) {
            throw refusal(LibC.ENODATA(), Refusals.TRUNCATED);
        }
        headerSize = bytes.u64(HEADER_SIZE);
        long flags = bytes.u32(INCOMPATIBLE_FLAGS);
        if (bytes.u64(0) == SIGNATURE && (flags & ~knownFlags) != 0) {
            throw refusal(LibC.EPROTONOSUPPORT(), "it has a newer format, which takes a libsystemd that knows it");
        } else if (bytes.u64(0) != SIGNATURE || headerSize < SMALLEST_HEADER || headerSize > bytes.size) {
            throw refusal(LibC.EBADMSG(), Refusals.DAMAGED);
        }
        compact = (flags & COMPACT) != 0;
        payloadStart = compact ? COMPACT_DATA_PAYLOAD : DATA_PAYLOAD;
        id = bytes.id(FILE_ID);
        seqnumId = bytes.id(SEQNUM_ID);
    }

    /**
     * Opens a file. It holds no descriptor until {@link #keepDescriptor()}.
     *
     * @param live whether an unfinished last entry is to be waited for, and so is no damage
     * @throws ErrnoException that names it and the cause; EPROTONOSUPPORT for an unknown incompatible flag
     */
    public static JournalFile open(Path path, boolean live, Mappings mappings) {
        Opened opened = mappings.open(path);
        JournalFile fresh = null;
        JournalFile file = null;
        try {
            fresh = new JournalFile(path, opened);
            if (opened.flaw() != null) {
                fresh.note(opened.flaw(), opened.bytes().size);
            }
            fresh.refresh(live && opened.origin() == Opened.Origin.FILE);
            if (fresh.entries.count() == 0 && fresh.isTruncated()) {
                throw fresh.refusal(LibC.ENODATA(), "it is truncated before its first entry");
            }
            raiseFaults();
            file = fresh;
            return fresh;
        } catch (InternalError fault) {
            throw cut(path);
        } finally {
            if (file == null && fresh != null) {
                fresh.close();
            } else if (file == null) {
                opened.close();
            }
        }
    }

    /** What tells the file at this path from any other; null if there is none. */
    public static @Nullable Object identityOf(Path path) {
        BasicFileAttributes file = Mappings.attributes(path);
        return file == null ? null : file.fileKey();
    }

    /** The JVM throws for a faulty read only when it next looks, as it does on return from any native method. */
    public static void raiseFaults() {
        var _ = Runtime.getRuntime().totalMemory();
    }

    public static ErrnoException cut(Path path) {
        return new ErrnoException("read", path.toString(), LibC.EIO(), "it was truncated while it was read");
    }

    /** Whether the writer has added to it since the last {@link #refresh}. This takes no system call. */
    public boolean hasNews() {
        return !lost && entries.isStale();
    }

    /** Takes in the entries that have been added. */
    public void refresh(boolean live) {
        growing = !isArchived();
        long claimed = bytes.u64(ENTRY_COUNT);
        // The writer counts an entry after it has written it.
        VarHandle.acquireFence();
        if (origin == Opened.Origin.FILE && isTruncated()) {
            Mapped larger = Opened.again(path, identity, channel, bytes.size);
            if (larger != null) {
                bytes.close();
                bytes = larger;
            }
        }
        entries.load(claimed, live);
        index.forgetLastEntry();
    }

    boolean isTruncated() {
        return bytes.u64(ARENA_SIZE) > bytes.size - headerSize;
    }

    /** Whether all that has been read of it was really there: it has been neither cut nor wiped, as by a vacuum. */
    public boolean isIntact() {
        // The first fault may be a late one, from a read of another file.
        for (int attempt = 1; !lost && attempt <= ATTEMPTS_TO_READ; attempt++) {
            try {
                boolean whole = bytes.u64(0) == SIGNATURE && entries.hasItsTail();
                raiseFaults();
                lost = !whole;
                return whole;
            } catch (InternalError fault) {
                lost = attempt == ATTEMPTS_TO_READ;
            }
        }
        return false;
    }

    /** Whether it is the work of a {@link CopyWriter}. Its entries then have no index, and may be in any order. */
    public boolean isCopyOfText() {
        return origin == Opened.Origin.TEXT;
    }

    /** Whether a writer has it open, or died with it. */
    public boolean isOnline() {
        return bytes.u8(STATE) == ONLINE;
    }

    /** Whether it could still get entries when it was last refreshed. */
    public boolean wasGrowing() {
        return growing;
    }

    /** Whether it will never get another entry. */
    public boolean isArchived() {
        return bytes.u8(STATE) == ARCHIVED;
    }

    public Path path() {
        return path;
    }

    public void movedTo(Path other) {
        path = other;
    }

    public Object identity() {
        return identity;
    }

    /** The id in its header, which a copy of it shares. */
    public Id128 id() {
        return id;
    }

    public Id128 seqnumId() {
        return seqnumId;
    }

    /** The machine that its entries name, or else the one that wrote it. */
    public String machine() {
        Values values = index.values("_MACHINE_ID");
        Field field = values.next() ? values.field() : null;
        return field == null ? bytes.id(MACHINE_ID).toString() : field.value().toString();
    }

    public EntryTable entries() {
        return entries;
    }

    public Index index() {
        return index;
    }

    /** The size of the object of this type at an offset; 0 if there is none of at least {@code least} bytes. */
    long sizeOf(long at, int type, int least) {
        Mapped file = bytes;
        if (at < headerSize || at > file.size - least || (at & 7) != 0 || file.u8(at) != type) {
            return 0;
        }
        long size = file.u64(at + OBJECT_SIZE);
        return size < least || size > file.size - at ? 0 : size;
    }

    boolean isEntry(long at) {
        int item = compact ? 4 : 16;
        long size = sizeOf(at, ENTRY, ENTRY_ITEMS + item);
        return size != 0
                && (size & item - 1) == 0
                && size <= ENTRY_ITEMS + (long) MOST_FIELDS * item
                && ((bytes.u64(at + ENTRY_SEQNUM) != 0 && realtime(at) != 0) || isCopyOfText())
                && (realtime(at) | bytes.u64(at + ENTRY_MONOTONIC)) >>> TIME_BITS == 0;
    }

    /** An item of an array of entries. */
    long item(long array, long place) {
        return compact ? bytes.u32(array + ARRAY_ITEMS + place * 4) : bytes.u64(array + ARRAY_ITEMS + place * 8);
    }

    /** How many items fit in the array at an offset; 0 if there is no array. */
    long capacity(long array) {
        return Math.max(0, sizeOf(array, ARRAY, ARRAY_ITEMS) - ARRAY_ITEMS) / (compact ? 4 : 8);
    }

    /** The stamp of the entry at an offset that the table gave. */
    public Stamp stamp(long entry) {
        Mapped file = bytes;
        if (Long.reverseBytes(file.u64(entry + ENTRY_BOOT)) != boot.high()
                || Long.reverseBytes(file.u64(entry + ENTRY_BOOT + 8)) != boot.low()) {
            boot = file.id(entry + ENTRY_BOOT);
        }
        return new Stamp(
                isCopyOfText() ? file.id(entry - 2 * Long.BYTES) : seqnumId,
                file.u64(entry + ENTRY_SEQNUM),
                boot,
                file.u64(entry + ENTRY_MONOTONIC),
                file.u64(entry + ENTRY_REALTIME),
                file.u64(entry + ENTRY_HASH));
    }

    public long realtime(long entry) {
        return bytes.u64(entry + ENTRY_REALTIME);
    }

    /** How many fields the entry at an offset that the table gave has. */
    public int fieldCount(long entry) {
        long size = sizeOf(entry, ENTRY, ENTRY_ITEMS);
        return Math.clamp((size - ENTRY_ITEMS) >> (compact ? 2 : 4), 0, MOST_FIELDS);
    }

    /** The offset of the data of one of an entry's fields. */
    public long data(long entry, int field) {
        return compact ? bytes.u32(entry + ENTRY_ITEMS + field * 4L) : bytes.u64(entry + ENTRY_ITEMS + field * 16L);
    }

    /** A number for an offset that is not 0, and is that of no other open file. All beyond any file's end have the same. */
    public long placeOf(long offset) {
        return serial | (offset >>> OFFSET_BITS == 0 ? offset : 0);
    }

    /** Marks the data at an offset. Returns false if there is none, or it was marked already. */
    public boolean visit(long data, BitSet marks) {
        // No two start within the same 64 bytes.
        int mark = (int) (data >>> 6);
        boolean fresh = sizeOf(data, DATA, payloadStart + 1) > 0 && !marks.get(mark);
        if (fresh) {
            marks.set(mark);
        }
        return fresh;
    }

    /** Whether the data at an offset, which has been read, is in several entries. */
    public boolean isRepeated(long data) {
        return bytes.u64(data + DATA_ENTRY_COUNT) > 1;
    }

    /** Whether the data at an offset may start with one of these, as far as can be told without decompressing it. */
    public boolean mayStartWith(long data, byte[][] prefixes) {
        long size = sizeOf(data, DATA, payloadStart + 1) - payloadStart;
        if (size <= 0 || bytes.u8(data + OBJECT_FLAGS) != 0) {
            return size <= 0 || index.mayBeOf(data, prefixes);
        }
        for (byte[] prefix : prefixes) {
            int same = 0;
            while (same < prefix.length && same < size && bytes.u8(data + payloadStart + same) == prefix[same]) {
                same++;
            }
            if (same == prefix.length) {
                return true;
            }
        }
        return false;
    }

    /** The {@code NAME=value} at an offset; null, with the damage noted, if it is unreadable or over the limit. */
    public byte @Nullable [] pair(long data) {
        long size = sizeOf(data, DATA, payloadStart + 1) - payloadStart;
        if (size <= 0 || size > LARGEST_ENTRY) {
            note(size <= 0 ? "a field is damaged" : tooLarge("a field is"), data);
            return null;
        }
        byte[] stored = bytes.copy(data + payloadStart, (int) size);
        int flags = bytes.u8(data + OBJECT_FLAGS);
        byte[] pair = flags == 0 ? stored : Compression.decompress(flags, stored, LARGEST_ENTRY);
        if (pair == null) {
            note(tooLarge("a compressed field is damaged, or"), data);
        }
        return pair;
    }

    public static String tooLarge(String what) {
        return what + " over the limit of " + (LARGEST_ENTRY >> 20) + " MiB";
    }

    /** Notes damage. Only the first in a file is kept. */
    public void note(String what, long offset) {
        if (!damaged) {
            damaged = true;
            damage = what + " at byte " + Long.toUnsignedString(offset) + "; what is intact is still read";
        }
    }

    public boolean isDamaged() {
        return damaged;
    }

    /** The damage that has been noted, once; else null. */
    public @Nullable ErrnoException takeDamage() {
        String found = damage;
        damage = null;
        return found == null ? null : new ErrnoException("read", path.toString(), LibC.EBADMSG(), found);
    }

    private ErrnoException refusal(int errno, String why) {
        return new ErrnoException("open", path.toString(), errno, why);
    }

    public boolean hasDescriptor() {
        return channel != null;
    }

    /** Opens a descriptor, with which it sees the file grow even after that was renamed or deleted. */
    public void keepDescriptor() {
        channel = origin == Opened.Origin.FILE ? Opened.channel(path, identity) : null;
    }

    /** Without its descriptor, it can see the file grow only while that keeps its path. */
    public void dropDescriptor() {
        Opened.close(channel);
        channel = null;
    }

    @Override
    public void close() {
        dropDescriptor();
        bytes.close();
    }
}
