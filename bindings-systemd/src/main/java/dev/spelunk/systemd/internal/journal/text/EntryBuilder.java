package dev.spelunk.systemd.internal.journal.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The fields of an entry as a parser finds them, in any order. */
final class EntryBuilder {
    /** The most bytes of text in one entry. A parser holds several copies of it at once. */
    static final int LARGEST = (int) Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 16);

    private static final int MOST_FIELDS = 16_384;
    private static final int LONGEST_KEY = 64;
    private static final long LAST_TIME = (1L << 55) - 1;
    private static final Id128 NO_BOOT = new Id128(0, 0);

    private final String name;
    private final Consumer<ErrnoException> warn;
    private final Id128 ownSeqnumId;
    private Field[] fields = new Field[32];
    // The first place is kept for the boot.
    private int count = 1;
    private long number;
    private @Nullable Cursor cursor;
    private long realtime = -1;
    private long monotonic = -1;
    private boolean started;
    private boolean hasCursor;
    private boolean skippedKey;
    private @Nullable Field bootField;
    private Field knownBootField = Field.of("_BOOT_ID", NO_BOOT.toString());
    private Id128 knownBoot = NO_BOOT;

    /** Entries without a cursor are numbered in a sequence number id that the name stands for. */
    EntryBuilder(String name, Consumer<ErrnoException> warn) {
        this.name = name;
        this.warn = warn;
        ownSeqnumId = new Id128(0, name.hashCode());
    }

    static IOException tooLarge() {
        return new IOException("an entry is over the limit of " + (LARGEST >> 20) + " MiB");
    }

    boolean isStarted() {
        return started;
    }

    boolean hasCursor() {
        return hasCursor;
    }

    /** The number of this entry, from 1. */
    long number() {
        return number + 1;
    }

    /** Takes over a {@code NAME=value}. */
    void add(byte[] pair) throws IOException {
        Field field = Field.of(pair, false);
        if (field == null) {
            skip(keyOf(pair));
        } else {
            add(field);
        }
    }

    static String keyOf(byte[] line) {
        return new String(line, 0, Math.min(line.length, LONGEST_KEY), UTF_8).split("=", 2)[0];
    }

    /** Passes over a key that is no field's name, as log shippers add them. Only the first gets a warning. */
    void skip(String key) {
        started = true;
        if (!skippedKey) {
            skippedKey = true;
            warn("keys that are not names of journal fields are left out, first '" + key + "' of entry " + number());
        }
    }

    void warn(String what) {
        warn.accept(new ErrnoException("read", name, LibC.ENODATA(), what));
    }

    /** Takes the {@code time} of our own listings, for an entry without a timestamp. Returns false if it is no time. */
    boolean addTime(String text) {
        try {
            long micros = Calls.micros(OffsetDateTime.parse(text).toInstant());
            realtime = realtime < 0 ? micros : realtime;
            return true;
        } catch (DateTimeException notATime) {
            return false;
        }
    }

    void add(Field field) throws IOException {
        byte[] pair = field.pair();
        started = true;
        if (pair[0] == '_' && pair[1] == '_') {
            address(field);
        } else if (field.isCalled("_BOOT_ID")) {
            bootField = field;
        } else if (count == MOST_FIELDS) {
            throw new IOException("an entry is over the limit of " + MOST_FIELDS + " fields");
        } else {
            fields = count == fields.length ? Arrays.copyOf(fields, count * 2) : fields;
            fields[count++] = field;
        }
    }

    /** Others that start with two underscores repeat a part of the cursor, or may be ignored. */
    private void address(Field field) throws IOException {
        if (field.isCalled("__CURSOR")) {
            if (hasCursor) {
                throw new IOException("an entry has two cursors, so the empty line between two entries is missing");
            }
            hasCursor = true;
            try {
                cursor = Cursor.parse(field.pair(), field.start());
            } catch (ErrnoException | IllegalArgumentException redacted) {
                // The entry gets a cursor of its own, as it does from systemd-journal-remote.
            }
        } else if (field.isCalled("__REALTIME_TIMESTAMP")) {
            realtime = micros(field);
        } else if (field.isCalled("__MONOTONIC_TIMESTAMP")) {
            monotonic = micros(field);
        }
    }

    private static long micros(Field field) throws IOException {
        byte[] pair = field.pair();
        long micros = field.start() == pair.length ? -1 : 0;
        for (int at = field.start(); at < pair.length && micros >= 0 && micros <= LAST_TIME; at++) {
            micros = pair[at] >= '0' && pair[at] <= '9' ? micros * 10 + pair[at] - '0' : -1;
        }
        if (micros < 0 || micros > LAST_TIME) {
            throw new IOException(field.name() + " is not a number of microseconds");
        }
        return micros;
    }

    /** Returns the entry, and starts the next. */
    RawEntry finish() throws IOException {
        Cursor given = cursor != null ? cursor : new Cursor(null, null, null, null, null, null);
        long date = realtime >= 0 ? realtime : requireNonNullElse(given.realtime(), -1L);
        if (date < 0 || date > LAST_TIME) {
            throw new IOException(
                    "an entry has no __REALTIME_TIMESTAMP, as those of 'journalctl -o export' and '-o json' do");
        }
        Id128 boot = boot(
                bootField != null
                        ? bootField
                        : Field.of(
                                "_BOOT_ID",
                                requireNonNullElse(given.boot(), NO_BOOT).toString()));
        Stamp stamp = new Stamp(
                requireNonNullElse(given.seqnumId(), ownSeqnumId),
                requireNonNullElse(given.seqnum(), number()),
                boot,
                monotonic >= 0 ? monotonic : requireNonNullElse(given.monotonic(), 0L) & LAST_TIME,
                date,
                requireNonNullElse(given.hash(), 0L));
        fields[0] = knownBootField;
        RawEntry entry = new RawEntry(stamp, null, Arrays.copyOf(fields, count));
        Arrays.fill(fields, 0, count, null);
        number++;
        count = 1;
        cursor = null;
        hasCursor = false;
        bootField = null;
        realtime = -1;
        monotonic = -1;
        started = false;
        return entry;
    }

    private Id128 boot(Field field) throws IOException {
        if (!field.equals(knownBootField)) {
            try {
                knownBoot = Id128.parse(field.value().toString());
                knownBootField = Field.of("_BOOT_ID", knownBoot.toString());
            } catch (IllegalArgumentException e) {
                throw new IOException("_BOOT_ID is not a 128-bit id", e);
            }
        }
        return knownBoot;
    }
}
