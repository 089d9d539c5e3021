package dev.spelunk.pixman.internal.draw;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.internal.format.Codes;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.rows.Bands;
import dev.spelunk.pixman.internal.surface.Job;
import dev.spelunk.pixman.internal.surface.Locks;
import dev.spelunk.pixman.internal.surface.Natives;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Surface;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One composite that pixman can do as it is. The caller holds the locks, and the box lies inside the destination. */
record Pass(
        Surface to,
        Operator operator,
        Placed source,
        @Nullable Placed mask,
        Box box) {
    void run(boolean parallel) {
        List<Placed> inputs = mask == null ? List.of(source) : List.of(source, mask);
        List<Surface> surfaces = new ArrayList<>(List.of(to));
        for (Placed input : inputs) {
            input.requireInRange(box);
            surfaces.add(input.surface());
        }
        MemorySegment[] borrowed = borrowedMemory(surfaces);
        try {
            surfaces.forEach(Pass::attachAlphaMap);
            if (parallel && bandsGiveTheSameBytes(inputs)) {
                inBands(borrowed);
            } else {
                draw(box, borrowed);
            }
        } finally {
            for (Surface surface : surfaces) {
                if (surface.alphaMap != null) {
                    Natives.setAlphaMap(surface.image, MemorySegment.NULL, 0, 0);
                }
            }
        }
    }

    private static MemorySegment[] borrowedMemory(List<Surface> surfaces) {
        List<MemorySegment> borrowed = new ArrayList<>();
        for (Surface surface : Locks.withAlphaMaps(surfaces)) {
            Raster raster = surface.raster;
            if (raster != null && raster.borrowed()) {
                raster.requireWhole();
                borrowed.add(raster.memory());
            }
        }
        return borrowed.toArray(new MemorySegment[0]);
    }

    private static void attachAlphaMap(Surface surface) {
        Job.Input map = surface.alphaMap;
        if (map != null) {
            if (map.surface().alphaMap != null) {
                throw new IllegalArgumentException("an alpha map cannot have an alpha map of its own");
            }
            Natives.setAlphaMap(surface.image, map.surface().image, map.x(), map.y());
        }
    }

    /** Where samples cover a band but not the whole, pixman may pick a shortcut that rounds SATURATE, or sets unused bits, differently. */
    private boolean bandsGiveTheSameBytes(List<Placed> inputs) {
        boolean routeShows = operator == Operator.SATURATE
                || Formats.hasUnusedBits(to.raster().format());
        return Seq.from(inputs)
                .every(input -> !input.isNearlyLevelGradient() && (!routeShows || input.coversAlike(box)));
    }

    private void inBands(MemorySegment[] borrowed) {
        // The first composite after a change writes to each image, and later ones only read. An empty one does just
        // that.
        draw(new Box(box.x(), box.y(), 0, 0), borrowed);
        Bands.run(box, true, (top, rows) -> {
            // Memory that is confined to the calling thread cannot be closed while that thread is in here.
            MemorySegment[] held = Seq.of(borrowed)
                    .filter(memory -> memory.isAccessibleBy(Thread.currentThread()))
                    .toList()
                    .toArray(new MemorySegment[0]);
            draw(new Box(box.x(), top, box.width(), rows), held);
        });
    }

    private void draw(Box part, MemorySegment[] held) {
        int[] shifts = {
            (int) source.dx(), (int) source.dy(), mask == null ? 0 : (int) mask.dx(), mask == null ? 0 : (int) mask.dy()
        };
        Natives.composite(
                Codes.of(operator),
                source.surface().image,
                mask == null ? MemorySegment.NULL : mask.surface().image,
                to.image,
                shifts,
                part,
                held);
    }
}
