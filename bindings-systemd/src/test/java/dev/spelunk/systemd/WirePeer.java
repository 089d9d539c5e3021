package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixAddress;
import dev.spelunk.libc.net.UnixSocket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;

/** A bus client that writes its messages byte by byte, since sd-bus writes them in this machine's order only. */
final class WirePeer implements AutoCloseable {
    private static final int CALL = 1;
    private static final int SIGNAL = 4;

    private final UnixSocket socket;
    private final ByteOrder order;
    private int serial;

    WirePeer(Path bus, ByteOrder order) {
        this.socket = UnixSocket.connect(SocketType.STREAM, UnixAddress.of(bus), Duration.ofMinutes(1));
        this.order = order;
        socket.send("\0AUTH EXTERNAL\r\nDATA\r\nBEGIN\r\n".getBytes(UTF_8));
        String driver = "org.freedesktop.DBus";
        send(CALL, Map.of(1, "/org/freedesktop/DBus", 2, driver, 3, "Hello", 6, driver), new byte[0]);
    }

    /** Broadcasts a signal with the signature {@code iay}. */
    void emit(String member, int number, byte[] bytes) {
        ByteBuffer body = ByteBuffer.allocate(8 + bytes.length).order(order);
        body.putInt(number).putInt(bytes.length).put(bytes);
        send(SIGNAL, Map.of(1, "/", 2, "test.Wire", 3, member, 8, "iay"), body.array());
    }

    /** The header's fields go by their codes: 1 path, 2 interface, 3 member, 6 destination, 8 signature. */
    private void send(int type, Map<Integer, String> fields, byte[] body) {
        ByteBuffer out = ByteBuffer.allocate(1024).order(order);
        out.put(new byte[] {(byte) (order.equals(ByteOrder.BIG_ENDIAN) ? 'B' : 'l'), (byte) type, 0, 1});
        out.putInt(body.length).putInt(++serial).putInt(0);
        fields.forEach((code, text) -> {
            char kind = code == 1 ? 'o' : code == 8 ? 'g' : 's';
            align(out).put(new byte[] {code.byteValue(), 1, (byte) kind, 0});
            (kind == 'g' ? out.put((byte) text.length()) : out.putInt(text.length()))
                    .put((text + "\0").getBytes(UTF_8));
        });
        out.putInt(12, out.position() - 16);
        align(out).put(body);
        socket.send(Arrays.copyOf(out.array(), out.position()));
    }

    private static ByteBuffer align(ByteBuffer out) {
        return out.position((out.position() + 7) & -8);
    }

    @Override
    public void close() {
        socket.close();
    }
}
