package dev.spelunk.systemd;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.MessagePattern;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One whole entry. It is immutable, owns no native memory, and outlives its journal, so any threads may share it.
 *
 * <p>As a row it has the stored fields, such as {@code MESSAGE}, and {@code __CURSOR}, {@code __REALTIME_TIMESTAMP} and
 * {@code __MONOTONIC_TIMESTAMP}. A value is a {@code String}, or {@link Bytes} if it is not UTF-8; a repeated field is a
 * list of them. A query may also test {@code time}, which is {@link #time()}, and {@code pattern},
 * which is {@link #pattern()}.
 */
public final class JournalEntry implements Row {
    private final RawEntry raw;

    JournalEntry(RawEntry raw) {
        this.raw = raw;
    }

    /** The label of this entry's position, to resume from. One entry can have several labels. */
    public String cursor() {
        return raw.cursor();
    }

    /** When the journal received it, by the wall clock. */
    public Instant time() {
        return Calls.instant(raw.stamp().realtime());
    }

    /** When the journal received it, counted from the start of its boot. */
    public Duration monotonicTime() {
        return Calls.duration(raw.stamp().monotonic());
    }

    /** The boot that it belongs to. */
    public Id128 bootId() {
        return raw.stamp().boot();
    }

    /** Its {@code PRIORITY}; empty if it has none from 0 to 7. */
    public Optional<Priority> priority() {
        OptionalLong level = number("PRIORITY");
        return Arrays.stream(Priority.values())
                .filter(each -> each.level() == level.orElse(-1))
                .findFirst();
    }

    /** The first {@code MESSAGE} as text; empty text if there is none. */
    public String message() {
        Field message = raw.first("MESSAGE");
        return message == null ? "" : message.value().toString();
    }

    /**
     * Its {@link #message()} with {@code <*>} in the place of numbers, addresses, ids, times and paths, as in {@code Failed
     * password for root from <*> port <*>}. It depends on the message alone. White space becomes single spaces, and a pattern
     * is cut after 300 bytes.
     */
    public String pattern() {
        Field message = raw.first("MESSAGE");
        return message == null ? "" : MessagePattern.of(message);
    }

    /** The first value of a stored field as text, with U+FFFD for what is not UTF-8. */
    public Optional<String> text(String name) {
        Field field = raw.first(name);
        return field == null ? Optional.empty() : Optional.of(field.value().toString());
    }

    /** The first value of a stored field, such as {@code _PID}, as a whole number; empty if it is not one. */
    public OptionalLong number(String name) {
        try {
            Optional<String> text = text(name);
            return text.isPresent() ? OptionalLong.of(Long.parseLong(text.get())) : OptionalLong.empty();
        } catch (NumberFormatException notANumber) {
            return OptionalLong.empty();
        }
    }

    /** Every value of a stored field, exactly; none if the entry lacks it. */
    public List<Bytes> valueBytes(String name) {
        List<Bytes> values = new ArrayList<>();
        for (int pair = raw.find(name, 0); pair >= 0; pair = raw.find(name, pair + 1)) {
            values.add(raw.fields()[pair].bytes());
        }
        return List.copyOf(values);
    }

    /** The bytes of all its stored fields, each counted as {@code NAME=value}. */
    public int size() {
        int size = 0;
        for (Field field : raw.fields()) {
            size += field.pair().length;
        }
        return size;
    }

    @Override
    public @Nullable Object field(String name) {
        int pair = raw.find(name, 0);
        if (pair < 0) {
            return switch (name) {
                case "__CURSOR" -> cursor();
                case "__REALTIME_TIMESTAMP" -> Long.toString(raw.stamp().realtime());
                case "__MONOTONIC_TIMESTAMP" -> Long.toString(raw.stamp().monotonic());
                case "time" -> time();
                case MessagePattern.FIELD -> raw.first("MESSAGE") == null ? null : pattern();
                default -> null;
            };
        }
        if (raw.find(name, pair + 1) < 0) {
            return raw.fields()[pair].value();
        }
        List<Object> values = new ArrayList<>();
        for (; pair >= 0; pair = raw.find(name, pair + 1)) {
            values.add(raw.fields()[pair].value());
        }
        return List.copyOf(values);
    }

    @Override
    public List<String> fieldNames() {
        Set<String> names = new LinkedHashSet<>(List.of("__CURSOR", "__REALTIME_TIMESTAMP", "__MONOTONIC_TIMESTAMP"));
        for (Field field : raw.fields()) {
            names.add(field.name());
        }
        return List.copyOf(names);
    }

    RawEntry raw() {
        return raw;
    }

    /** Entries are equal when their cursors and fields are. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JournalEntry entry
                && cursor().equals(entry.cursor())
                && Arrays.equals(raw.fields(), entry.raw.fields());
    }

    @Override
    public int hashCode() {
        return Long.hashCode(raw.stamp().realtime() * 31 + raw.stamp().monotonic());
    }

    @Override
    public String toString() {
        return time() + " " + message();
    }
}
