package dev.spelunk.screen;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.rigs.Command;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.IntBinaryOperator;

/** The guest's own QEMU, reached through two serial ports: it dumps screens, moves the tablet and plugs monitors. */
final class Qemu {
    private static final Path DUMP = Path.of("/share/dump.ppm");
    private static final int TABLET_MAX = 0x7fff;
    private static final byte SET_DESKTOP_SIZE = (byte) 251;

    private final Fd qmp = port("qmp");
    private final Fd vnc = port("vnc");
    private final BufferedReader replies = new BufferedReader(new InputStreamReader(qmp.asInputStream(), UTF_8));

    /** A head of one of QEMU's cards. */
    record Head(String device, int number) {}

    /** What a head shows. */
    static final class Dump {
        final int width;
        final int height;
        final byte[] ppm;
        private final int start;

        Dump(byte[] ppm) {
            String[] words = new String(ppm, 0, 20, UTF_8).split("\\s", 4);
            this.ppm = ppm;
            width = Integer.parseInt(words[1]);
            height = Integer.parseInt(words[2]);
            start = ppm.length - 3 * width * height;
        }

        int pixel(int x, int y) {
            int at = start + 3 * (y * width + x);
            return 0xff000000 | (ppm[at] & 0xff) << 16 | (ppm[at + 1] & 0xff) << 8 | ppm[at + 2] & 0xff;
        }
    }

    Qemu() {
        execute("qmp_capabilities", "");
        byte[] version = read(12);
        vnc.write(version);
        read(read(1)[0]);
        byte[] one = {1};
        vnc.write(one); // No authentication,
        read(4);
        vnc.write(one); // and a shared desktop.
    }

    private byte[] read(int count) {
        byte[] bytes = new byte[count];
        vnc.readFully(MemorySegment.ofArray(bytes));
        return bytes;
    }

    private static Fd port(String name) {
        String file = Command.shell("grep -lx $1 /sys/class/virtio-ports/*/name", name)
                .text();
        return Fd.open(
                Path.of("/dev").resolve(Path.of(file).getParent().getFileName()),
                OpenFlag.READ,
                OpenFlag.WRITE,
                OpenFlag.NON_BLOCKING);
    }

    void execute(String command, String arguments) {
        qmp.write("{'execute': '%s', 'arguments': {%s}}\n"
                .formatted(command, arguments)
                .getBytes(UTF_8));
        try {
            for (String reply = ""; !reply.startsWith("{\"return\""); reply = replies.readLine()) {
                assertThat(reply).doesNotStartWith("{\"error\"");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Dump dump(Head head) {
        execute(
                "screendump",
                "'filename': 'share/dump.ppm', 'device': '%s', 'head': %d".formatted(head.device, head.number));
        try {
            return new Dump(Files.readAllBytes(DUMP));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Waits until a head shows just this picture. */
    void assertShows(Head head, int width, int height, IntBinaryOperator expected) {
        Instant limit = Instant.now().plusSeconds(30);
        String difference;
        do {
            Dump dump = dump(head);
            difference = dump.width == width && dump.height == height
                    ? Pictures.difference(width, height, dump::pixel, expected)
                    : "a size of " + dump.width + "x" + dump.height;
        } while (!difference.isEmpty() && Instant.now().isBefore(limit));
        assertThat(difference).as("what %s shows", head).isEmpty();
    }

    /** Clicks the tablet on the middle of a pixel of a panel of this size. */
    void tap(int x, int y, int width, int height) {
        String axis = "{'type': 'abs', 'data': {'axis': '%s', 'value': %d}}";
        execute(
                "input-send-event",
                "'events': [" + axis.formatted("x", (int) ((x + 0.5) * TABLET_MAX / width)) + ", "
                        + axis.formatted("y", (int) ((y + 0.5) * TABLET_MAX / height)) + "]");
        for (boolean down : new boolean[] {true, false}) {
            execute(
                    "input-send-event",
                    "'events': [{'type': 'btn', 'data': {'button': 'left', 'down': " + down + "}}]");
        }
    }

    /** Plugs a monitor of this size into the second head of the virtio card; 0 by 0 unplugs it. */
    void plug(int width, int height) {
        ByteBuffer message = ByteBuffer.allocate(24).put(SET_DESKTOP_SIZE).put((byte) 0);
        message.putShort((short) width).putShort((short) height).put((byte) 1).put((byte) 0);
        message.putLong(0).putShort((short) width).putShort((short) height);
        vnc.write(message.array());
    }
}
