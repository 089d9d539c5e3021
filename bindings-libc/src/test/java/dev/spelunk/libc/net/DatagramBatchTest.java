package dev.spelunk.libc.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatagramBatchTest {
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private static MemorySegment bytes(String text) {
        return MemorySegment.ofArray(text.getBytes(UTF_8));
    }

    private static String receive(DatagramSocket socket) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[100], 100);
        socket.setSoTimeout((int) LONG.toMillis());
        socket.receive(packet);
        return new String(packet.getData(), 0, packet.getLength(), UTF_8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "::1"})
    void eachSenderGetsItsOwnAnswer(String host) throws IOException {
        InetSocketAddress any = new InetSocketAddress(host, 0);
        try (NetSocket server = NetSocket.serve(SocketType.DATAGRAM, any);
                DatagramSocket one = new DatagramSocket(any);
                DatagramSocket two = new DatagramSocket(any)) {
            DatagramBatch batch = DatagramBatch.allocate(8, 4);
            assertThat(server.receive(batch, Duration.ofMillis(1))).isZero();
            one.send(new DatagramPacket("abc".getBytes(UTF_8), 3, server.localAddress()));
            two.send(new DatagramPacket("too long".getBytes(UTF_8), 8, server.localAddress()));
            one.send(new DatagramPacket(new byte[0], 0, server.localAddress()));
            assertThat(server.receive(batch, LONG)).isEqualTo(3);
            assertThat(IntStream.range(0, 3).map(batch::length)).containsExactly(3, 4, 0);
            assertThat(IntStream.range(0, 3).filter(batch::isTruncated)).containsExactly(1);
            assertThat(batch.address(1).orElseThrow()).isEqualTo(two.getLocalSocketAddress());
            assertThatThrownBy(() -> batch.receivedEpochNanos(0)).hasMessageContaining("RECEIVE_TIME");
            batch.buffer(0).copyFrom(bytes("ABCD"));
            batch.setLength(0, 4);
            batch.add((InetSocketAddress) two.getLocalSocketAddress(), bytes("more"));
            server.send(batch);
            assertThat(List.of(receive(one), receive(one), receive(two), receive(two)))
                    .containsExactly("ABCD", "", "too ", "more");
        }
    }

    @Test
    void theTimeIsThatOfTheArrival() {
        try (NetSocket socket = NetSocket.serve(SocketType.DATAGRAM, LOOPBACK)) {
            socket.set(SocketSetting.RECEIVE_TIME, 1);
            DatagramBatch batch = DatagramBatch.allocate(1, 1);
            // The kernel turns its stamping on in the background, and until then stamps a datagram as it is read.
            Rig.eventually("the time lies within the send", () -> {
                Instant before = Instant.now();
                socket.sendTo(socket.localAddress(), new byte[1]);
                Instant after = Instant.now();
                socket.receive(batch, LONG);
                Instant time = Instant.ofEpochSecond(0, batch.receivedEpochNanos(0));
                return time.isAfter(before) && time.isBefore(after);
            });
        }
    }

    @Test
    void aRefusedDatagramDoesNotStopTheOthers() throws IOException {
        try (DatagramSocket peer = new DatagramSocket(LOOPBACK);
                NetSocket socket = NetSocket.connect(
                        SocketType.DATAGRAM, (InetSocketAddress) peer.getLocalSocketAddress(), LONG)) {
            DatagramBatch batch = DatagramBatch.allocate(3, 1 << 16);
            batch.add(bytes("first"));
            batch.add(MemorySegment.ofArray(new byte[1 << 16]));
            batch.add(bytes("last"));
            assertThatThrownBy(() -> socket.send(batch)).hasMessageContainingAll("datagram 1", "EMSGSIZE");
            assertThat(List.of(receive(peer), receive(peer))).containsExactly("first", "last");
            assertThatThrownBy(() -> batch.add(bytes(""))).hasMessageContaining("full");
            assertThatThrownBy(() -> batch.setLength(0, 1 << 17)).hasMessageContaining("do not fit");
            batch.clear();
            assertThatThrownBy(() -> batch.buffer(0)).isInstanceOf(IndexOutOfBoundsException.class);
        }
    }

    @Test
    void aWaitEndsWithADatagramAnInterruptOrAClose() {
        NetSocket socket = NetSocket.serve(SocketType.DATAGRAM, LOOPBACK);
        DatagramBatch batch = DatagramBatch.allocate(2, 8);
        Blocked<Integer> served = Blocked.on(() -> socket.receive(batch, LONG));
        socket.sendTo(socket.localAddress(), new byte[1]);
        assertThat(served.result()).isEqualTo(1);
        Blocked<Integer> interrupted = Blocked.on(() -> socket.receive(batch, LONG));
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasStackTraceContaining("EINTR");
        Blocked<Integer> closed = Blocked.on(() -> socket.receive(batch, LONG));
        socket.close();
        assertThatThrownBy(closed::result).hasStackTraceContaining("is closed");
    }

    @Test
    void anEchoAllocatesNothing() {
        // The JDK's capture of errno makes a slice, which only the optimizing compiler does away with.
        Command.java(DatagramBatchTest.class, "-XX:TieredStopAtLevel=4").succeed();
    }

    public static void main(String[] args) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        try (NetSocket socket = NetSocket.serve(SocketType.DATAGRAM, LOOPBACK)) {
            DatagramBatch batch = DatagramBatch.allocate(4, 64);
            socket.sendTo(socket.localAddress(), new byte[64]);
            Rig.eventually("a thousand echoes allocate nothing", () -> {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int i = 0; i < 1000; i++) {
                    socket.receive(batch, LONG);
                    socket.send(batch);
                }
                return threads.getCurrentThreadAllocatedBytes() == before;
            });
        }
    }
}
