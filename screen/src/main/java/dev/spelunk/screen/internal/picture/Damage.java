package dev.spelunk.screen.internal.picture;

import dev.spelunk.pixman.Box;
import java.util.ArrayList;
import java.util.List;

/** The boxes in which one buffer is behind the frame. They are few: past a limit, the nearest two become one. */
public final class Damage {
    private static final int MOST = 32;

    private final List<Box> boxes = new ArrayList<>(MOST);

    public void add(Box added) {
        if (added.isEmpty()) {
            return;
        }
        for (int i = boxes.size() - 1; i >= 0; i--) {
            if (covers(boxes.get(i), added)) {
                return;
            } else if (covers(added, boxes.get(i))) {
                boxes.remove(i);
            }
        }
        if (boxes.size() < MOST) {
            boxes.add(added);
        } else {
            add(around(added, boxes.remove(nearest(added))));
        }
    }

    /** The box that takes in the fewest unchanged pixels when it is joined with this one. */
    private int nearest(Box added) {
        int best = 0;
        long least = Long.MAX_VALUE;
        for (int i = 0; i < boxes.size(); i++) {
            long growth = area(around(added, boxes.get(i))) - area(boxes.get(i));
            if (growth < least) {
                best = i;
                least = growth;
            }
        }
        return best;
    }

    private static long area(Box box) {
        return (long) box.width() * box.height();
    }

    private static boolean covers(Box outer, Box inner) {
        return outer.x() <= inner.x()
                && outer.y() <= inner.y()
                && outer.right() >= inner.right()
                && outer.bottom() >= inner.bottom();
    }

    private static Box around(Box one, Box other) {
        int x = Math.min(one.x(), other.x());
        int y = Math.min(one.y(), other.y());
        return new Box(
                x, y, (int) Math.max(one.right(), other.right()) - x, (int) Math.max(one.bottom(), other.bottom()) - y);
    }

    /** A view, which the next change alters. */
    public List<Box> boxes() {
        return boxes;
    }

    public void clear() {
        boxes.clear();
    }
}
