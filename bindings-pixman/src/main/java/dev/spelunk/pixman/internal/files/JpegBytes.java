package dev.spelunk.pixman.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Takes one JPEG from a stream, by its markers. ImageIO would read past its end, and take a cut file for whole. */
final class JpegBytes {
    private static final int MOST = 256 << 20;
    private static final int MARK = 0xff;
    private static final int END = 0xd9;
    private static final int APP1 = 0xe1;
    private static final String EXIF = "Exif\0\0";

    private static final int APP2 = 0xe2;
    private static final String PROFILE = "ICC_PROFILE\0";
    /** A marker that no reader knows, and so passes over. */
    private static final byte APP9 = (byte) 0xe9;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final List<Integer> profileMarkers = new ArrayList<>();
    private boolean hasExif;
    int orientation = Orientation.UPRIGHT;
    private final Peeking in;

    JpegBytes(Peeking in) throws IOException {
        this.in = in;
        for (int marker = nextMarker(); marker != END; marker = nextMarker()) {
            // A zero after the mark is data. Restarts and the start have no length.
            if (marker > 1 && (marker < 0xd0 || marker > END)) {
                segment(marker);
            }
        }
    }

    byte[] whole() {
        return bytes.toByteArray();
    }

    boolean hasProfile() {
        return !profileMarkers.isEmpty();
    }

    byte[] withoutProfile() {
        byte[] file = whole();
        profileMarkers.forEach(at -> file[at] = APP9);
        return file;
    }

    private int nextMarker() throws IOException {
        while (!in.copyThrough(MARK, bytes)) {
            requireRoom();
        }
        int marker;
        do {
            marker = take(1)[0] & 0xff;
        } while (marker == MARK);
        return marker;
    }

    private void segment(int marker) throws IOException {
        int markerAt = bytes.size() - 1;
        byte[] body = take(Math.max(0, ByteBuffer.wrap(take(2)).getChar() - 2));
        ByteBuffer data = ByteBuffer.wrap(body);
        boolean startsFrame = (marker & 0xf0) == 0xc0 && (marker % 4 != 0 || marker == 0xc0);
        if (startsFrame && data.limit() >= 5) {
            ImageFiles.requireLoadable(data.getChar(3), data.getChar(1));
        } else if (marker == APP1 && !hasExif && startsWith(body, EXIF)) {
            hasExif = true;
            orientation = Orientation.of(data.position(EXIF.length()).slice());
        } else if (marker == APP2 && startsWith(body, PROFILE)) {
            profileMarkers.add(markerAt);
        }
    }

    private static boolean startsWith(byte[] body, String name) {
        return new String(body, ISO_8859_1).startsWith(name);
    }

    private byte[] take(int count) throws IOException {
        requireRoom();
        byte[] taken = in.readNBytes(count);
        if (taken.length < count) {
            throw new EOFException();
        }
        bytes.writeBytes(taken);
        return taken;
    }

    private void requireRoom() {
        if (bytes.size() > MOST) {
            throw new IllegalArgumentException("the JPEG is over the limit of 256 MiB");
        }
    }
}
