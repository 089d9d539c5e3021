package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Inputs;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/** A function of a C peer that is loaded as a library. It takes a string, and returns its checksum. */
final class InC {
    private final MethodHandle function;

    @SuppressWarnings("restricted")
    InC(String library, String name) {
        SymbolLookup symbols = SymbolLookup.libraryLookup(Inputs.peers().resolve(library), Arena.global());
        function = Linker.nativeLinker()
                .downcallHandle(
                        symbols.findOrThrow(name), FunctionDescriptor.of(ValueLayout.JAVA_LONG, ValueLayout.ADDRESS));
    }

    long call(String argument) {
        try (Arena arena = Arena.ofConfined()) {
            return (long) function.invokeExact(arena.allocateFrom(argument));
        } catch (Throwable thrown) {
            throw new IllegalStateException(thrown);
        }
    }
}
