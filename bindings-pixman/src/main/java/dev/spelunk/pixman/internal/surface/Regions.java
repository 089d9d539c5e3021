package dev.spelunk.pixman.internal.surface;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Memory;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.internal.Library;
import dev.spelunk.pixman.raw.pixman_box32;
import dev.spelunk.pixman.raw.pixman_region32;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Set algebra by pixman, on native regions that last for one call. */
public final class Regions {
    // Any width or height between these fits an int.
    private static final int LIMIT = (1 << 30) - 1;

    public enum Algebra {
        UNION,
        INTERSECT,
        SUBTRACT
    }

    private Regions() {}

    public static List<Box> normalize(Iterable<Box> boxes, int dx, int dy) {
        try (Arena arena = Arena.ofConfined()) {
            return boxes(arena, toNative(arena, boxes, dx, dy));
        }
    }

    public static List<Box> combine(Algebra operation, List<Box> first, List<Box> second) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment a = toNative(arena, first, 0, 0);
            MemorySegment b = toNative(arena, second, 0, 0);
            Natives.succeeded(
                    switch (operation) {
                        case UNION -> pixman_region32_union(a, a, b);
                        case INTERSECT -> pixman_region32_intersect(a, a, b);
                        case SUBTRACT -> pixman_region32_subtract(a, a, b);
                    });
            return boxes(arena, a);
        }
    }

    /** A {@code pixman_region32_t} of the boxes, moved, that is finished when the arena closes. */
    static MemorySegment toNative(Arena arena, Iterable<Box> boxes, long dx, long dy) {
        Library.load();
        List<Box> all = Seq.from(boxes).toList();
        MemorySegment array = pixman_box32.allocateArray(all.size() + 1L, arena);
        int count = 0;
        for (Box box : all) {
            MemorySegment each = pixman_box32.asSlice(array, count);
            pixman_box32.x1(each, limited(box.x() + dx));
            pixman_box32.y1(each, limited(box.y() + dy));
            pixman_box32.x2(each, limited(box.right() + dx));
            pixman_box32.y2(each, limited(box.bottom() + dy));
            count += pixman_box32.x1(each) < pixman_box32.x2(each) && pixman_box32.y1(each) < pixman_box32.y2(each)
                    ? 1
                    : 0;
        }
        // Not from the arena, which may free it before it runs the clean-up.
        MemorySegment region = Memory.allocate(pixman_region32.sizeof()).reinterpret(arena, pointer -> {
            pixman_region32_fini(pointer);
            LibC.free(pointer);
        });
        Natives.succeeded(pixman_region32_init_rects(region, array, count));
        return region;
    }

    private static int limited(long edge) {
        return Math.clamp(edge, -LIMIT, LIMIT);
    }

    private static List<Box> boxes(Arena arena, MemorySegment region) {
        MemorySegment count = arena.allocate(C_INT);
        MemorySegment array =
                pixman_region32_rectangles(region, count).reinterpret(count.get(C_INT, 0) * pixman_box32.sizeof());
        return Seq.times(count.get(C_INT, 0), i -> pixman_box32.asSlice(array, i))
                .map(box -> new Box(
                        pixman_box32.x1(box),
                        pixman_box32.y1(box),
                        pixman_box32.x2(box) - pixman_box32.x1(box),
                        pixman_box32.y2(box) - pixman_box32.y1(box)))
                .toList();
    }

    /** The least box around those parts of the boxes that lie within {@code bounds}. */
    public static Box around(Iterable<Box> boxes, Box bounds) {
        return Seq.from(boxes)
                .map(bounds::intersect)
                .reject(Box::isEmpty)
                .reduce(Regions::around)
                .orElse(new Box(0, 0, 0, 0));
    }

    public static Box around(Box a, Box b) {
        int left = Math.min(a.x(), b.x());
        int top = Math.min(a.y(), b.y());
        return new Box(left, top, (int) (Math.max(a.right(), b.right()) - left), (int)
                (Math.max(a.bottom(), b.bottom()) - top));
    }
}
