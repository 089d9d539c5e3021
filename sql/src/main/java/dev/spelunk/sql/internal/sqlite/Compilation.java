package dev.spelunk.sql.internal.sqlite;

import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.raw.Sqlite;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a statement on a thread of its own, while the caller watches. SQLite's own limits miss some forms, so none is
 * relied on: it cannot recurse deeper than the statement has words, which sizes the stack, and its memory and time are measured.
 */
final class Compilation implements Thread.UncaughtExceptionHandler {
    private static final long LEAST_STACK = 2 << 20;
    private static final long MOST_STACK = 256 << 20;
    private static final long STACK_OF_A_WORD = 1 << 10;
    private static final long LEAST_MEMORY = 16 << 20;
    private static final long MEMORY_OF_A_WORD = 256;
    private static final Duration MOST_TIME = Duration.ofSeconds(10);
    private static final long MILLIS_BETWEEN_LOOKS = 2;

    private static final ScopedValue<Compilation> CURRENT = ScopedValue.newInstance();

    private final MemorySegment db;
    private final long stack;
    private final long memory;
    private final Runnable check;
    private final long start = System.nanoTime();
    private volatile @Nullable MemorySegment compiled;
    private volatile @Nullable Throwable failure;

    /** {@code check} runs on the caller's thread, and throws to end the compilation. */
    Compilation(MemorySegment db, int words, Runnable check) {
        this.db = db;
        this.stack = Math.min(MOST_STACK, LEAST_STACK + words * STACK_OF_A_WORD);
        this.memory = LEAST_MEMORY + words * MEMORY_OF_A_WORD;
        this.check = check;
    }

    static boolean isThisThread() {
        return CURRENT.isBound();
    }

    /** Returns what {@code compile} does. That is tried again if it has failed for another statement's memory. */
    MemorySegment run(Supplier<MemorySegment> compile) {
        while (true) {
            int shutdowns = HeapGate.shutdowns();
            failure = null;
            Throwable objection = attempt(compile);
            MemorySegment result = compiled;
            if (result != null) {
                return result;
            } else if (objection != null) {
                throw Connection.unchecked(objection);
            } else if (HeapGate.shutdowns() == shutdowns) {
                throw Connection.unchecked(failure);
            }
            requireWanted();
        }
    }

    /** Returns why it was stopped, if it was. Whatever happens, the thread has left the connection by then. */
    private @Nullable Throwable attempt(Supplier<MemorySegment> compile) {
        long before = Sqlite.sqlite3_memory_used();
        Thread compiler = Thread.ofPlatform()
                .name("spelunk-sql")
                .daemon()
                .stackSize(stack)
                .inheritInheritableThreadLocals(false)
                .uncaughtExceptionHandler(this)
                .start(() -> compiled = ScopedValue.where(CURRENT, this).call(compile::get));
        Throwable objection = null;
        boolean interrupted = false;
        long freed = 0;
        boolean large = false;
        while (compiler.isAlive()) {
            try {
                if (objection == null && !large) {
                    compiler.join(MILLIS_BETWEEN_LOOKS);
                    requireWanted();
                    large = Sqlite.sqlite3_memory_used() - before > memory;
                } else {
                    Sqlite.sqlite3_interrupt(db);
                    freed += HeapGate.starve(compiler);
                    compiler.join(MILLIS_BETWEEN_LOOKS);
                }
            } catch (InterruptedException e) {
                interrupted = true;
                large = true;
            } catch (RuntimeException | Error thrown) {
                objection = objection == null ? thrown : objection;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return objection != null ? objection : verdict(freed);
    }

    private @Nullable Throwable verdict(long freed) {
        try {
            check.run();
        } catch (RuntimeException ended) {
            return ended;
        }
        // SQLite counts the memory of all statements together, so it may have been another that grew.
        return freed > memory / 2 ? tooComplex((memory >> 20) + " MiB") : null;
    }

    private void requireWanted() {
        check.run();
        if (System.nanoTime() - start > MOST_TIME.toNanos()) {
            throw tooComplex(MOST_TIME.toSeconds() + " seconds");
        }
    }

    private static SqlException tooComplex(String limit) {
        return new SqlException("the statement is too complex: SQLite needs more than " + limit + " to compile it");
    }

    @Override
    public void uncaughtException(Thread thread, Throwable thrown) {
        failure = thrown;
    }
}
