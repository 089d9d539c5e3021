package dev.spelunk.pixman.internal.surface;

import java.util.ArrayList;
import java.util.List;

/** The locks of all the images of one composite, with their alpha maps. Taking them by rank rules out a deadlock. */
public final class Locks implements AutoCloseable {
    private final List<Surface> held = new ArrayList<>();

    private Locks() {}

    public static Locks on(List<Surface> surfaces) {
        while (true) {
            Locks locks = new Locks();
            try {
                List<Surface> all = withAlphaMaps(surfaces);
                all.sort((a, b) -> Long.compare(a.rank, b.rank));
                all.forEach(surface -> locks.take(surface, surfaces.contains(surface)));
                // Another thread may have changed an alpha map before we had the lock.
                if (all.containsAll(withAlphaMaps(surfaces))) {
                    return locks;
                }
            } catch (RuntimeException | Error failure) {
                locks.close();
                throw failure;
            }
            locks.close();
        }
    }

    public static List<Surface> withAlphaMaps(List<Surface> surfaces) {
        List<Surface> all = new ArrayList<>(surfaces);
        for (Surface surface : surfaces) {
            Job.Input map = surface.alphaMap;
            if (map != null) {
                all.add(map.surface());
            }
        }
        return all;
    }

    private void take(Surface surface, boolean named) {
        try {
            surface.handle.lock();
        } catch (IllegalStateException closed) {
            throw named ? closed : new IllegalStateException("the image's alpha map is closed", closed);
        }
        held.add(surface);
    }

    @Override
    public void close() {
        held.reversed().forEach(surface -> surface.handle.unlock());
    }
}
