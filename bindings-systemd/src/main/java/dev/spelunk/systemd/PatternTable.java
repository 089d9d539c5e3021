package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts entries by their patterns, in bounded memory. */
final class PatternTable {
    private static final int MOST_PATTERNS = 20_000;
    private static final int LONGEST_EXAMPLE = 1000;

    private final Map<String, Group> groups = new LinkedHashMap<>();

    private static final class Group {
        final String example;
        long count;
        long first = Long.MAX_VALUE;
        long last;

        Group(String example) {
            this.example = example;
        }

        void add(long entries, long from, long to) {
            count += entries;
            first = Math.min(first, from);
            last = Math.max(last, to);
        }
    }

    void add(JournalEntry entry) {
        String pattern = entry.pattern();
        Group group = groups.get(pattern);
        if (group == null) {
            Field message = entry.raw().first("MESSAGE");
            int length = message == null ? 0 : Math.min(LONGEST_EXAMPLE, message.pair().length - message.start());
            group = start(pattern, message == null ? "" : new String(message.pair(), message.start(), length, UTF_8));
        }
        long time = entry.raw().stamp().realtime();
        group.add(1, time, time);
    }

    PatternTable addAll(PatternTable other) {
        other.groups.forEach(this::merge);
        return this;
    }

    private void merge(String pattern, Group from) {
        Group known = groups.get(pattern);
        (known != null ? known : start(pattern, from.example)).add(from.count, from.first, from.last);
    }

    private Group start(String pattern, String example) {
        if (groups.size() >= MOST_PATTERNS) {
            dropRareOnes();
        }
        return groups.computeIfAbsent(pattern, _ -> new Group(example));
    }

    /** Among equally rare ones the oldest go, since an incident is most often at the end. */
    private void dropRareOnes() {
        List<String> rare = groups.entrySet().stream()
                .filter(each -> !each.getKey().equals(PatternCount.OTHERS))
                .sorted(Comparator.comparingLong(each -> each.getValue().count))
                .limit(MOST_PATTERNS / 2)
                .map(Map.Entry::getKey)
                .toList();
        rare.forEach(pattern -> merge(PatternCount.OTHERS, requireNonNull(groups.remove(pattern))));
    }

    List<PatternCount> counts() {
        List<PatternCount> all = new ArrayList<>();
        groups.forEach((pattern, group) -> all.add(new PatternCount(
                pattern, group.count, Calls.instant(group.first), Calls.instant(group.last), group.example)));
        all.sort(Comparator.comparingLong(PatternCount::count).reversed().thenComparing(PatternCount::pattern));
        return List.copyOf(all);
    }
}
