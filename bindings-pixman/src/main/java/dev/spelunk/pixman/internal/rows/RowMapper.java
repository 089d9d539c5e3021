package dev.spelunk.pixman.internal.rows;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.util.function.IntUnaryOperator;

/** The inner loop of {@code mapPixels}. */
interface RowMapper {
    /** Below this many pixels, a loop of its own costs more than it saves. */
    int WORTH_A_COPY = 1 << 14;

    RowMapper SHARED = new RowLoop();

    /**
     * The JIT inlines and vectorizes a mapper only in a loop that has seen no other, so each class of mapper gets its own
     * copy of the loop's class.
     */
    ClassValue<RowMapper> COPIES = new ClassValue<>() {
        @Override
        protected RowMapper computeValue(Class<?> mapper) {
            try (InputStream in = RowLoop.class.getResourceAsStream("RowLoop.class")) {
                return in == null
                        ? SHARED
                        : (RowMapper) MethodHandles.lookup()
                                .defineHiddenClass(in.readAllBytes(), true)
                                .lookupClass()
                                .getDeclaredConstructor()
                                .newInstance();
            } catch (IOException | ReflectiveOperationException unusualClassLoader) {
                return SHARED;
            }
        }
    };

    void map(MemorySegment memory, long offset, int count, IntUnaryOperator mapper);

    static RowMapper forUse(IntUnaryOperator mapper, long pixels) {
        return pixels < WORTH_A_COPY ? SHARED : COPIES.get(mapper.getClass());
    }
}
