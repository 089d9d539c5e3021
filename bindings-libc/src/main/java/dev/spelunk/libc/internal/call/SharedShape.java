package dev.spelunk.libc.internal.call;

import java.lang.foreign.AddressLayout;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.List;

/**
 * Calls any C function whose arguments are up to seven integers or pointers, through one downcall. The JVM generates code
 * for each distinct shape of downcall, which takes milliseconds. On x86-64 and aarch64, such arguments all travel in the
 * same way, and a function ignores those that it does not have.
 *
 * <p>Each argument is passed as a segment, so that the JVM keeps real ones alive and refuses those that are closed.
 */
final class SharedShape {
    static final int MOST_ARGUMENTS = 7;

    private static final AddressLayout WORD = ValueLayout.ADDRESS;
    // On x86-64 a variadic function is told how many vector registers are in use. Other functions ignore that too.
    private static final MethodHandle CALL = Linker.nativeLinker()
            .downcallHandle(
                    FunctionDescriptor.of(ValueLayout.JAVA_LONG, WORD, WORD, WORD, WORD, WORD, WORD, WORD),
                    Linker.Option.captureCallState("errno"),
                    Linker.Option.firstVariadicArg(1));

    private SharedShape() {}

    /** Whether a function of this signature can be called here. */
    static boolean fits(FunctionDescriptor signature) {
        boolean fits = signature.argumentLayouts().size() <= MOST_ARGUMENTS
                && isWord(signature.returnLayout().orElse(WORD));
        for (MemoryLayout argument : signature.argumentLayouts()) {
            fits &= isWord(argument);
        }
        return fits;
    }

    private static boolean isWord(MemoryLayout layout) {
        return layout instanceof ValueLayout.OfInt
                || layout instanceof ValueLayout.OfLong
                || layout instanceof AddressLayout;
    }

    /**
     * Returns the result as a number: an address for a pointer, and 0 for none.
     *
     * @throws ClassCastException if an argument is not of its parameter's type
     */
    static long call(MemorySegment function, FunctionDescriptor signature, MemorySegment errno, Object... arguments) {
        List<MemoryLayout> types = signature.argumentLayouts();
        long result;
        try {
            result = (long) CALL.invokeExact(
                    function,
                    errno,
                    word(types, arguments, 0),
                    word(types, arguments, 1),
                    word(types, arguments, 2),
                    word(types, arguments, 3),
                    word(types, arguments, 4),
                    word(types, arguments, 5),
                    word(types, arguments, 6));
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
        MemoryLayout returned = signature.returnLayout().orElse(null);
        return returned == null ? 0 : returned instanceof ValueLayout.OfInt ? (int) result : result;
    }

    private static MemorySegment word(List<MemoryLayout> types, Object[] arguments, int at) {
        if (at >= arguments.length) {
            return MemorySegment.NULL;
        }
        Object argument = arguments[at];
        if (types.get(at) instanceof AddressLayout) {
            return (MemorySegment) argument;
        }
        boolean fitsAnInt = argument instanceof Integer || argument instanceof Short || argument instanceof Byte;
        if (!fitsAnInt && !(argument instanceof Long && types.get(at) instanceof ValueLayout.OfLong)) {
            throw new ClassCastException();
        }
        return MemorySegment.ofAddress(((Number) argument).longValue());
    }
}
