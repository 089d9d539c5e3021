package dev.spelunk.sql.internal.sqlite;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import dev.spelunk.sql.internal.table.Scan;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A place in a table. It closes its source as soon as that has ended. */
final class Cursor implements Consumer<Scan.Tuple> {
    private @Nullable Source<? extends Scan.Tuple> source;
    private Scan.@Nullable Tuple row;

    void start(Seq<? extends Scan.Tuple> rows) {
        close();
        source = rows.open();
    }

    boolean advance() {
        if (source != null && source.tryAdvance(this)) {
            return true;
        }
        close();
        return false;
    }

    @Override
    public void accept(Scan.Tuple next) {
        row = next;
    }

    Scan.Tuple row() {
        return requireNonNull(row);
    }

    long position() {
        return ((Scan.Kept) row()).position();
    }

    void close() {
        try (var _ = source) {
            source = null;
        }
    }
}
