package dev.spelunk.bench.pixman;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;

/** Turns whose peer is a job of {@code pixels.c}, loaded as a library. A whole round of the job is one call. */
public abstract class AgainstC extends Turns {
    private static final String LIBRARY = "pixels.so";

    private final MethodHandle round;

    @SuppressWarnings("restricted")
    AgainstC(String job) {
        SymbolLookup library = SymbolLookup.libraryLookup(Inputs.peers().resolve(LIBRARY), Arena.ofAuto());
        round = Linker.nativeLinker().downcallHandle(library.findOrThrow(job), FunctionDescriptor.of(JAVA_LONG));
        call(Linker.nativeLinker().downcallHandle(library.findOrThrow("prepare"), FunctionDescriptor.of(JAVA_LONG)));
    }

    static void compile(Session session) {
        session.library("pixels", Frames.C_FLAGS);
    }

    @Override
    public long peer() {
        return call(round);
    }

    private static long call(MethodHandle function) {
        try {
            return (long) function.invokeExact();
        } catch (Throwable thrown) {
            throw new IllegalStateException(thrown);
        }
    }
}
