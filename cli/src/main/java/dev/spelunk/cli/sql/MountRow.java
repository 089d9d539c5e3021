package dev.spelunk.cli.sql;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.libc.Denials;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.fs.Mount;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A mount that says why a size is missing. */
record MountRow(Mount mount, Consumer<ErrnoException> onFailure) implements Row {
    static Query<MountRow> all(Denials denials, Output out) {
        Set<String> failed = new HashSet<>();
        Consumer<ErrnoException> onFailure = failure -> {
            if (Denials.isDenial(failure)) {
                denials.accept(failure);
            } else if (failed.add(failure.subject())) {
                out.fail(failure.getMessage());
            }
        };
        Query<Mount> mounts = Mount.all();
        return Query.of(
                mounts.map(mount -> new MountRow(mount, onFailure)),
                mounts.fields().toArray(RowField[]::new));
    }

    @Override
    public @Nullable Object field(String name) {
        Object value = mount.field(name);
        if (value == null) {
            try {
                var _ = mount.usage();
            } catch (ErrnoException failure) {
                onFailure.accept(failure);
            }
        }
        return value;
    }

    @Override
    public List<String> fieldNames() {
        return mount.fieldNames();
    }
}
