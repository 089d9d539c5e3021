package dev.spelunk.pixman.internal.files;

/** PNG stores each byte as its difference from what the bytes one pixel to the left and one row above predict. */
final class PngFilters {
    static final int NONE = 0;
    static final int SUB = 1;
    static final int UP = 2;
    static final int AVERAGE = 3;
    static final int PAETH = 4;

    private PngFilters() {}

    /** Writes the filter's number into {@code line}, and then the differences. */
    static void apply(int filter, byte[] row, byte[] above, int step, byte[] line) {
        line[0] = (byte) filter;
        for (int i = 0; i < row.length; i++) {
            line[1 + i] = (byte) (row[i] - predict(filter, row, above, i, step));
        }
    }

    /** Turns differences back into bytes. A loop for each filter, since a file mixes them. */
    static void undo(int filter, byte[] row, byte[] above, int step) {
        switch (filter) {
            case SUB -> {
                for (int i = step; i < row.length; i++) {
                    row[i] = (byte) (row[i] + row[i - step]);
                }
            }
            case UP -> {
                for (int i = 0; i < row.length; i++) {
                    row[i] = (byte) (row[i] + above[i]);
                }
            }
            case AVERAGE, PAETH -> {
                for (int i = 0; i < row.length; i++) {
                    row[i] = (byte) (row[i] + predict(filter, row, above, i, step));
                }
            }
            default -> {}
        }
    }

    private static int predict(int filter, byte[] row, byte[] above, int index, int step) {
        int left = index < step ? 0 : row[index - step] & 0xff;
        int up = above[index] & 0xff;
        if (filter != PAETH) {
            return filter == NONE ? 0 : filter == SUB ? left : filter == UP ? up : (left + up) / 2;
        }
        int corner = index < step ? 0 : above[index - step] & 0xff;
        int toLeft = Math.abs(up - corner);
        int toUp = Math.abs(left - corner);
        int toCorner = Math.abs(left + up - 2 * corner);
        // The nearest of the three, without a branch that a photo's noise would make unpredictable.
        int other = up ^ ((up ^ corner) & (toCorner - toUp) >> 31);
        return left ^ ((left ^ other) & (Math.min(toUp, toCorner) - toLeft) >> 31);
    }
}
