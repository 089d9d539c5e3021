package dev.spelunk.pixman.internal.outline;

import dev.spelunk.pixman.Box;
import java.awt.Shape;
import java.awt.geom.PathIterator;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * How much of each pixel a shape covers. The winding rule is applied on several lines through each row, so parts that touch or
 * overlap leave no seam, whichever way they turn; along a line it is exact to 1/256 of a pixel.
 */
public final class Coverage implements Stencil {
    /** The detail that Java2D has, and that for small shapes which are painted once. */
    public static final int USUAL = 3;

    public static final int FINE = 5;

    private static final int STEP_BITS = 8;
    private static final int STEPS = 1 << STEP_BITS;
    private static final int MOST_MOVES = 16;
    private static final double FLATNESS = 0.07;
    private static final double LIMIT = 1e9;

    private static final class Edge {
        double top;
        double bottom;
        double topX;
        double slope;
        int direction;

        // While it is painted. The first two have 32 bits of fraction.
        long x;
        long step;
        int lastLine;

        @Nullable
        Edge next;
    }

    private Edge[] edges = new Edge[16];
    private int count;
    private final int insideBits;
    private final int detail;
    private double left = LIMIT;
    private double right = -LIMIT;
    private double top = LIMIT;
    private double bottom = -LIMIT;

    /** It is painted with {@code 1 << detail} lines through each row. */
    public Coverage(Shape shape, int detail) {
        this.detail = detail;
        PathIterator path = shape.getPathIterator(null, FLATNESS);
        insideBits = path.getWindingRule() == PathIterator.WIND_EVEN_ODD ? 1 : -1;
        double[] to = new double[6];
        double startX = 0;
        double startY = 0;
        double x = 0;
        double y = 0;
        for (; !path.isDone(); path.next()) {
            int kind = path.currentSegment(to);
            if (kind == PathIterator.SEG_CLOSE) {
                to[0] = startX;
                to[1] = startY;
            } else if (!(Math.abs(to[0]) <= LIMIT && Math.abs(to[1]) <= LIMIT)) {
                throw new IllegalArgumentException(
                        "a shape's coordinates must be within ±1e9, not " + to[0] + ", " + to[1]);
            }
            if (kind == PathIterator.SEG_MOVETO) {
                add(x, y, startX, startY);
                startX = to[0];
                startY = to[1];
            } else {
                add(x, y, to[0], to[1]);
            }
            x = to[0];
            y = to[1];
        }
        add(x, y, startX, startY);
    }

    private void add(double x1, double y1, double x2, double y2) {
        if (y1 == y2) {
            return;
        }
        Edge edge = new Edge();
        boolean rises = y2 < y1;
        edge.direction = rises ? 1 : -1;
        edge.top = rises ? y2 : y1;
        edge.bottom = rises ? y1 : y2;
        edge.topX = rises ? x2 : x1;
        edge.slope = (x2 - x1) / (y2 - y1);
        edges = count < edges.length ? edges : Arrays.copyOf(edges, 2 * count);
        edges[count++] = edge;
        left = Math.min(left, Math.min(x1, x2));
        right = Math.max(right, Math.max(x1, x2));
        top = Math.min(top, edge.top);
        bottom = Math.max(bottom, edge.bottom);
    }

    @Override
    public Box bounds() {
        int x = (int) Math.floor(left);
        int y = (int) Math.floor(top);
        return count == 0
                ? new Box(0, 0, 0, 0)
                : new Box(x, y, (int) Math.ceil(right) - x, (int) Math.ceil(bottom) - y);
    }

    @Override
    public void paint(Box area, Spans spans) {
        int perRow = 1 << detail;
        int lines = area.height() * perRow;
        @Nullable Edge[] starting = new Edge[lines];
        for (int i = 0; i < count; i++) {
            Edge edge = edges[i];
            int first = (int) Math.max(0, Math.ceil((edge.top - area.y()) * perRow - 0.5));
            edge.lastLine = (int) Math.min(lines, Math.ceil((edge.bottom - area.y()) * perRow - 0.5)) - 1;
            if (first <= edge.lastLine) {
                double y = area.y() + (first + 0.5) / perRow;
                edge.x = (long) ((edge.topX + edge.slope * (y - edge.top) - area.x() + 0.5 / STEPS) * 0x1p32);
                edge.step = (long) (edge.slope / perRow * 0x1p32);
                edge.next = starting[first];
                starting[first] = edge;
            }
        }
        Edge[] active = new Edge[count];
        Sums sums = new Sums(area.width(), detail);
        int live = 0;
        int sorted = 0;
        for (int line = 0; line < lines; line++) {
            if (starting[line] != null) {
                for (Edge edge = starting[line]; edge != null; edge = edge.next) {
                    active[live++] = edge;
                }
                sort(active, sorted, live);
            }
            live = cross(active, live, line, sums);
            sorted = live;
            if ((line + 1 & perRow - 1) == 0) {
                sums.store(spans, area.x(), area.y() + (line >> detail));
            }
        }
    }

    /** Goes along one line, moves the edges to the next in their order there, and returns how many reach that. */
    private int cross(Edge[] active, int count, int line, Sums sums) {
        int winding = 0;
        int live = 0;
        int sorted = count;
        long previous = Long.MIN_VALUE;
        for (int i = 0; i < count; i++) {
            Edge edge = active[i];
            boolean wasInside = (winding & insideBits) != 0;
            winding += edge.direction;
            if (wasInside != ((winding & insideBits) != 0)) {
                sums.cross(edge.x, wasInside ? -1 : 1);
            }
            edge.x += edge.step;
            if (edge.lastLine > line) {
                if (edge.x < previous) {
                    sorted = Math.min(sorted, live);
                }
                previous = edge.x;
                if (live++ < i) {
                    active[live - 1] = edge;
                }
            }
        }
        sort(active, sorted, live);
        return live;
    }

    /** Those before {@code sorted} are in order. The others go by insertion, since edges mostly keep their order from line to line; unless that takes too long. */
    private static void sort(Edge[] edges, int sorted, int count) {
        int moves = 0;
        for (int i = sorted; i < count; i++) {
            Edge edge = edges[i];
            if (i > 0 && edges[i - 1].x > edge.x) {
                int at = placeAmong(edges, i - 1, edge.x);
                System.arraycopy(edges, at, edges, at + 1, i - at);
                edges[at] = edge;
                moves += i - at;
            }
            if (moves > MOST_MOVES * count) {
                Arrays.sort(edges, 0, count, Comparator.comparingLong(each -> each.x));
                return;
            }
        }
    }

    /** The index of the first of some sorted edges that lies right of x. */
    private static int placeAmong(Edge[] edges, int count, long x) {
        // Mostly, two neighbours have changed places.
        int low = count > 0 && edges[count - 1].x <= x ? count : 0;
        int high = count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (edges[middle].x > x) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** One row's coverage, kept as each pixel's difference from its left neighbour. */
    private static final class Sums {
        /** The low half of each is for its pixel, and the high half for the next one. */
        private final long[] differences;

        private final long[] touched;
        private final byte[] row;

        private final int detail;
        private final int width;
        private final long right;

        Sums(int width, int detail) {
            this.detail = detail;
            this.width = width;
            right = (long) width << Integer.SIZE;
            differences = new long[width + 2];
            touched = new long[Math.ceilDiv(width + 2, Long.SIZE)];
            row = new byte[width + 2];
        }

        /** On one line, the shape starts or ends at an edge's x. */
        void cross(long x, int change) {
            long within = x < 0 ? 0 : x > right ? right : x;
            int pixel = (int) (within >> Integer.SIZE);
            int part = (int) within >>> Integer.SIZE - STEP_BITS;
            differences[pixel] += change * ((long) part << Integer.SIZE | STEPS - part);
            touched[pixel >> 6] |= 1L << pixel;
        }

        void store(Spans spans, int left, int y) {
            int sum = 0;
            int start = 0;
            int done = 0;
            int fromLeft = 0;
            long carry = 0;
            for (int word = 0; word < touched.length; word++) {
                // Each crossing has also changed the next pixel.
                long changed = touched[word] | touched[word] << 1 | carry;
                carry = touched[word] >>> Long.SIZE - 1;
                touched[word] = 0;
                for (; changed != 0; changed &= changed - 1) {
                    int x = word * Long.SIZE + Long.numberOfTrailingZeros(changed);
                    if (sum == 0) {
                        start = x;
                    } else if (done < x) {
                        Arrays.fill(row, done, x, row[done - 1]);
                    }
                    long both = differences[x];
                    differences[x] = 0;
                    sum += fromLeft + (int) both;
                    fromLeft = (int) (both - (int) both >> Integer.SIZE);
                    row[x] = (byte) (sum * 0xff + (STEPS << detail - 1) >> STEP_BITS + detail);
                    done = x + 1;
                    if (sum == 0 && start < x) {
                        spans.add(left + start, y, row, start, Math.min(x, width) - start);
                    }
                }
            }
        }
    }
}
