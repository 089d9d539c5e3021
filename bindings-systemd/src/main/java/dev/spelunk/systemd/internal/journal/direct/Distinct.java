package dev.spelunk.systemd.internal.journal.direct;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Values;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The distinct values of a field in many files. Beyond a bounded set of those seen, it asks the earlier files. */
final class Distinct {
    private static final int REMEMBERED_BYTES = 4 << 20;
    private static final int OVERHEAD = 80;

    private final List<JournalFile> files;
    private final String name;
    private final Set<Field> seen = new HashSet<>();
    private long remembered;
    // The files from this one on have values that are not in the set.
    private int firstForgotten = Integer.MAX_VALUE;
    private int at = -1;
    private @Nullable Values values;
    // Where an index cannot tell, the entries do: those from this number on, for the data that has not been visited.
    private int number;
    private int field;
    private final BitSet visited = new BitSet();

    Distinct(List<JournalFile> files, String name) {
        this.files = files;
        this.name = name;
    }

    /** The file of the latest value. */
    JournalFile file() {
        return files.get(at);
    }

    @Nullable
    Bytes next() {
        while (true) {
            Field found = values == null ? null : nextOfFile(values);
            if (found == null) {
                if (at + 1 == files.size()) {
                    return null;
                }
                values = files.get(++at).index().values(name);
                number = 0;
                field = 0;
                visited.clear();
            } else if (isNew(found)) {
                return found.bytes();
            }
        }
    }

    private @Nullable Field nextOfFile(Values listed) {
        while (listed.next()) {
            Field found = listed.field();
            if (found != null && found.isCalled(name)) {
                return found;
            }
        }
        JournalFile file = file();
        byte[][] prefix = {(name + "=").getBytes(ISO_8859_1)};
        for (; !listed.isComplete() && number < file.entries().count(); number++, field = 0) {
            long entry = file.entries().offset(number);
            while (entry > 0 && field < file.fieldCount(entry)) {
                long data = file.data(entry, field++);
                byte[] pair = data < listed.data() && file.visit(data, visited) && file.mayStartWith(data, prefix)
                        ? file.pair(data)
                        : null;
                Field found = pair == null ? null : Field.of(pair, false);
                if (found != null && found.isCalled(name)) {
                    return found;
                }
            }
        }
        return null;
    }

    private boolean isNew(Field found) {
        if (seen.contains(found)) {
            return false;
        }
        for (int earlier = firstForgotten; earlier < at; earlier++) {
            if (files.get(earlier).index().find(found.pair()) > 0) {
                return false;
            }
        }
        remembered += found.pair().length + OVERHEAD;
        if (remembered < REMEMBERED_BYTES) {
            seen.add(found);
        } else {
            firstForgotten = Math.min(firstForgotten, at);
        }
        return true;
    }

    /** The names of the fields of many files. */
    static Set<String> names(List<JournalFile> files) {
        Set<String> names = new LinkedHashSet<>();
        for (JournalFile file : files) {
            if (!file.index().names(names::add)) {
                Decoder decoder = new Decoder(null);
                for (int number = 0; number < file.entries().count(); number++) {
                    RawEntry entry = decoder.read(file, number);
                    for (Field each : entry == null ? new Field[0] : entry.fields()) {
                        names.add(each.name());
                    }
                }
            }
        }
        return names;
    }
}
