package dev.spelunk.sql.internal.sqlite;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.bind.NativeLibrary;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.sql.raw.Sqlite;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The open connections of one database. */
public final class Runs {
    static final NativeLibrary SQLITE = NativeLibrary.of("libsqlite3.so.0", "libsqlite3-0");

    private final Set<Connection> open = new HashSet<>();
    private volatile boolean closed;

    public Runs() {
        SQLITE.load();
        // Before that, a table could not insist on its arguments.
        if (Sqlite.sqlite3_libversion_number() < 3_026_000) {
            throw new ErrnoException("load", "libsqlite3.so.0", LibC.ENOSYS(), "it needs SQLite 3.26 or later");
        }
    }

    public void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the database is closed");
        }
    }

    synchronized void add(Connection connection) {
        requireOpen();
        open.add(connection);
    }

    synchronized void remove(Connection connection) {
        open.remove(connection);
    }

    public void close() {
        List<Connection> all;
        synchronized (this) {
            closed = true;
            all = List.copyOf(open);
        }
        // One source that fails to close does not keep the others open.
        Throwable failure = null;
        for (Connection connection : all) {
            try {
                connection.abort();
            } catch (RuntimeException | Error thrown) {
                failure = failure == null ? thrown : failure;
            }
        }
        if (failure != null) {
            throw Connection.unchecked(failure);
        }
    }
}
