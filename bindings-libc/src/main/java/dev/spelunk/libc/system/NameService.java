package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Spare;
import dev.spelunk.libc.internal.threads.Headroom;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the user and group databases through their reentrant calls. */
record NameService<T>(MemoryLayout layout, Function<MemorySegment, T> copy) {
    /** libc keeps one position in each database for the whole process. */
    private static final ReentrantLock POSITION = new ReentrantLock();

    private static final long FIRST_SIZE = 1024;

    Optional<T> find(CFunction function, Object key) {
        Optional<T> found = read(function, key);
        if (found.isEmpty()) {
            Spare.requireDescriptor(function, key);
        }
        return found;
    }

    /** Calls {@code function} with the key, if any, and a larger buffer until that is enough. */
    private Optional<T> read(CFunction function, Object... key) {
        for (long size = FIRST_SIZE; ; size *= 4) {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment result = arena.allocate(C_POINTER);
                List<Object> arguments = new ArrayList<>(List.of(key));
                arguments.addAll(List.of(arena.allocate(layout), arena.allocate(size), size, result));
                int errno = function.status(arguments.toArray());
                if (errno == 0 || errno == ENOENT()) {
                    return Optional.of(result.get(C_POINTER, 0))
                            .filter(found -> found.address() != 0)
                            .map(copy);
                }
                if (errno != ERANGE()) {
                    throw function.failure(errno, key);
                }
            }
        }
    }

    /** Each run copies the whole database at once, so that two runs cannot move each other's position. */
    Seq<T> all(Runnable rewind, CFunction next, Runnable end) {
        return () -> {
            Spare.requireDescriptor(next);
            Headroom.requireToUnlock();
            POSITION.lock();
            try {
                rewind.run();
                return Seq.from(Stream.generate(() -> read(next))
                                .takeWhile(Optional::isPresent)
                                .map(Optional::orElseThrow)
                                .toList())
                        .open();
            } finally {
                end.run();
                POSITION.unlock();
            }
        };
    }

    static String text(MemorySegment string) {
        return requireNonNullElse(CStrings.text(string), "");
    }
}
