package dev.spelunk.bench.libc;

import static java.util.Objects.requireNonNull;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.libc.net.DatagramBatch;
import dev.spelunk.libc.net.NetSocket;
import dev.spelunk.libc.net.SocketType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Echoes datagrams of 64 bytes. A socket answers itself, with 64 of them under way, so one thread does all the work and never
 * waits: its time is CPU time, the kernel's included.
 */
public class DatagramsGroup extends Turns implements Group {
    private static final int BATCH = 64;
    private static final int SIZE = 64;
    private static final int ROOM = 1500;
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private final DatagramBatch batch = DatagramBatch.allocate(BATCH, ROOM);
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(ROOM);
    private @Nullable NetSocket socket;
    private @Nullable DatagramChannel channel;

    @Override
    public void run(Session session, Report report) {
        String job = "echo a UDP datagram";
        Pair<Measurement, Measurement> both =
                session.jmhInTurns("DatagramBatch", "DatagramChannel", DatagramsGroup.class);
        report.faster(job, both.first().per(BATCH), both.second().per(BATCH), 1.3, Report.NONE);
        Measurement alone =
                session.jmh("DatagramBatch", DatagramsGroup.class, "ours").per(BATCH);
        report.within(
                job,
                alone,
                session.peer("C on recvmmsg", session.c("datagrams")).per(BATCH),
                Report.NONE,
                1);
        report.atMost(job + ": allocation", Math.floor(alone.allocated()), " B", 0);
    }

    @Setup
    public void open() throws IOException {
        socket = NetSocket.serve(SocketType.DATAGRAM, LOOPBACK);
        channel = DatagramChannel.open(StandardProtocolFamily.INET).bind(LOOPBACK);
        for (int i = 0; i < BATCH; i++) {
            socket.sendTo(socket.localAddress(), new byte[SIZE]);
            channel.send(ByteBuffer.allocate(SIZE), channel.getLocalAddress());
        }
    }

    @TearDown
    public void close() throws IOException {
        requireNonNull(socket).close();
        requireNonNull(channel).close();
    }

    @Benchmark
    @Override
    public long ours() {
        NetSocket server = requireNonNull(socket);
        int count = server.receive(batch, Duration.ZERO);
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            bytes += batch.length(i);
        }
        server.send(batch);
        return bytes;
    }

    @Override
    public long peer() {
        DatagramChannel server = requireNonNull(channel);
        try {
            long bytes = 0;
            for (int i = 0; i < BATCH; i++) {
                SocketAddress sender = server.receive(buffer.clear());
                bytes += server.send(buffer.flip(), sender);
            }
            return bytes;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
