package dev.spelunk.pixman.internal.outline;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.internal.surface.Raster;
import java.awt.Shape;
import java.awt.geom.PathIterator;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;

/**
 * How much of each pixel a shape covers. The winding rule is applied on 16 lines through each row, so parts that touch or
 * overlap leave no seam, whichever way they turn; along a line it is exact to 1/256 of a pixel.
 */
public final class Coverage {
    private static final int LINES = 16;
    private static final int STEPS = 256;
    private static final double FLATNESS = 0.05;
    private static final double LIMIT = 1e9;

    /** From its top to its bottom, or the other way if {@code rises}. */
    private static final class Edge {
        double top;
        double bottom;
        double topX;
        double slope;
        boolean rises;
        int lastLine;
        int next;
    }

    private Edge[] edges = new Edge[16];
    private int count;
    private final int insideBits;
    private double left = LIMIT;
    private double right = -LIMIT;
    private double top = LIMIT;
    private double bottom = -LIMIT;

    public Coverage(Shape shape) {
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
        edge.rises = y2 < y1;
        edge.top = edge.rises ? y2 : y1;
        edge.bottom = edge.rises ? y1 : y2;
        edge.topX = edge.rises ? x2 : x1;
        edge.slope = (x2 - x1) / (y2 - y1);
        edges = count < edges.length ? edges : Arrays.copyOf(edges, 2 * count);
        edges[count++] = edge;
        left = Math.min(left, Math.min(x1, x2));
        right = Math.max(right, Math.max(x1, x2));
        top = Math.min(top, edge.top);
        bottom = Math.max(bottom, edge.bottom);
    }

    /** The pixels that it touches. */
    public Box bounds() {
        int x = (int) Math.floor(left);
        int y = (int) Math.floor(top);
        return count == 0
                ? new Box(0, 0, 0, 0)
                : new Box(x, y, (int) Math.ceil(right) - x, (int) Math.ceil(bottom) - y);
    }

    /** Paints this area of it into an empty A8 mask. */
    public void paint(Box area, Raster mask) {
        int lines = area.height() * LINES;
        // For each line, the edges that start on it: a chain of indices, each one too high, so that 0 ends it.
        int[] starting = new int[lines];
        for (int i = 0; i < count; i++) {
            Edge edge = edges[i];
            int first = (int) Math.max(0, Math.ceil((edge.top - area.y()) * LINES - 0.5));
            edge.lastLine = (int) Math.min(lines, Math.ceil((edge.bottom - area.y()) * LINES - 0.5)) - 1;
            if (first <= edge.lastLine) {
                edge.next = starting[first];
                starting[first] = i + 1;
            }
        }
        Edge[] active = new Edge[count];
        int[] crossings = new int[count];
        Sums sums = new Sums(area.width());
        int live = 0;
        for (int line = 0; line < lines; line++) {
            for (int next = starting[line]; next > 0; next = edges[next - 1].next) {
                active[live++] = edges[next - 1];
            }
            double y = area.y() + (line + 0.5) / LINES;
            int crossed = live;
            live = 0;
            for (int i = 0; i < crossed; i++) {
                Edge edge = active[i];
                int x = (int) ((edge.topX + edge.slope * (y - edge.top) - area.x()) * STEPS + 0.5);
                crossings[i] = Math.max(0, Math.min(area.width() * STEPS, x)) << 1 | (edge.rises ? 1 : 0);
                if (edge.lastLine > line) {
                    active[live++] = edge;
                }
            }
            sums.addSpans(crossings, crossed, insideBits);
            if (line % LINES == LINES - 1) {
                sums.store(mask, line / LINES);
            }
        }
    }

    /** One row's coverage, kept as each pixel's difference from its left neighbour. */
    private static final class Sums {
        private final int[] differences;
        private final byte[] row;
        private int first = Integer.MAX_VALUE;
        private int last;

        Sums(int width) {
            differences = new int[width + 2];
            row = new byte[width + 2];
        }

        /** A crossing is an x in steps, and a last bit for its direction. */
        void addSpans(int[] crossings, int count, int insideBits) {
            if (count == 0) {
                return;
            }
            sort(crossings, count);
            int winding = 0;
            for (int i = 0; i < count; i++) {
                int before = (winding & insideBits) == 0 ? 0 : 1;
                winding += (crossings[i] & 1) * 2 - 1;
                int change = ((winding & insideBits) == 0 ? 0 : 1) - before;
                int pixel = (crossings[i] >> 1) / STEPS;
                int part = (crossings[i] >> 1) % STEPS;
                differences[pixel] += change * (STEPS - part);
                differences[pixel + 1] += change * part;
            }
            first = Math.min(first, (crossings[0] >> 1) / STEPS);
            last = Math.max(last, (crossings[count - 1] >> 1) / STEPS + 1);
        }

        /** Most lines cross two or four edges, for which the JDK's sort takes longer to start than to finish. */
        private static void sort(int[] values, int count) {
            if (count > 16) {
                Arrays.sort(values, 0, count);
                return;
            }
            for (int i = 1; i < count; i++) {
                int value = values[i];
                int at = i;
                for (; at > 0 && values[at - 1] > value; at--) {
                    values[at] = values[at - 1];
                }
                values[at] = value;
            }
        }

        void store(Raster mask, int y) {
            int sum = 0;
            for (int x = first; x <= last; x++) {
                sum += differences[x];
                differences[x] = 0;
                row[x] = (byte) ((sum * 0xff + LINES * STEPS / 2) / (LINES * STEPS));
            }
            int length = Math.min(last, mask.bounds().width()) - first;
            if (length > 0) {
                MemorySegment.copy(
                        row, first, mask.memory(), ValueLayout.JAVA_BYTE, (long) y * mask.stride() + first, length);
            }
            first = Integer.MAX_VALUE;
            last = 0;
        }
    }
}
