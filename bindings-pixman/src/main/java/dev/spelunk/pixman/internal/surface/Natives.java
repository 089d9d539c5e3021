package dev.spelunk.pixman.internal.surface;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.raw.LibPixman;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Collections;

/** The calls into pixman that need more care than the raw layer takes. */
public final class Natives {
    private static final int MOST_HELD = 6;
    // pixman counts references without a lock.
    private static final Object REFERENCES = new Object();

    private Natives() {}

    /**
     * An arena cannot be closed while one of its segments is an argument of a downcall, but pixman reaches a caller's
     * memory through the image. So that memory is passed as well, in extra arguments, which C lets a function ignore.
     */
    private static final class Holding {
        static final MethodHandle COMPOSITE = Linking.padded(
                LibPixman.class,
                "pixman_image_composite32",
                Collections.nCopies(MOST_HELD, C_POINTER).toArray(MemoryLayout[]::new));
    }

    /** Changing the thread's state is a good part of the cost of a sprite. */
    private static final class Brief {
        static final MethodHandle COMPOSITE = Linking.critical(LibPixman.class, "pixman_image_composite32");
    }

    /** Without a mask or a caller's memory. A {@code brief} one is so small that a garbage collection can wait for it. */
    public static void compositePlainly(
            int operator, MemorySegment source, MemorySegment to, int x, int y, Box box, boolean brief) {
        MemorySegment mask = MemorySegment.NULL;
        if (!brief) {
            pixman_image_composite32(
                    operator, source, mask, to, x, y, 0, 0, box.x(), box.y(), box.width(), box.height());
            return;
        }
        try {
            Brief.COMPOSITE.invokeExact(
                    operator, source, mask, to, x, y, 0, 0, box.x(), box.y(), box.width(), box.height());
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    /** {@code shifts} has the x and y to add to a point of the destination to reach the source, and then the mask. */
    public static void composite(
            int operator,
            MemorySegment source,
            MemorySegment mask,
            MemorySegment to,
            int[] shifts,
            Box box,
            MemorySegment[] held) {
        int x = box.x();
        int y = box.y();
        try {
            Holding.COMPOSITE.invokeExact(
                    operator,
                    source,
                    mask,
                    to,
                    x + shifts[0],
                    y + shifts[1],
                    x + shifts[2],
                    y + shifts[3],
                    x,
                    y,
                    box.width(),
                    box.height(),
                    at(held, 0),
                    at(held, 1),
                    at(held, 2),
                    at(held, 3),
                    at(held, 4),
                    at(held, 5));
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    private static MemorySegment at(MemorySegment[] held, int index) {
        return index < held.length ? held[index] : MemorySegment.NULL;
    }

    /** pixman sets no errno; once we have checked the arguments, only memory can be lacking. */
    public static MemorySegment made(MemorySegment pointer) {
        succeeded(pointer.address() == 0 ? 0 : 1);
        return pointer;
    }

    static void succeeded(int result) {
        if (result == 0) {
            throw new ErrnoException("pixman", "allocating", LibC.ENOMEM());
        }
    }

    /** An image that no other thread sees, freed with the arena. */
    static MemorySegment temporary(Arena arena, MemorySegment image) {
        return made(image).reinterpret(arena, LibPixman::pixman_image_unref);
    }

    public static void ref(MemorySegment image) {
        synchronized (REFERENCES) {
            pixman_image_ref(image);
        }
    }

    public static void unref(MemorySegment image) {
        synchronized (REFERENCES) {
            pixman_image_unref(image);
        }
    }

    public static void setAlphaMap(MemorySegment image, MemorySegment map, int x, int y) {
        synchronized (REFERENCES) {
            pixman_image_set_alpha_map(image, map, (short) x, (short) y);
        }
    }
}
