package dev.spelunk.libc.net;

import static dev.spelunk.libc.net.SocketType.DATAGRAM;
import static dev.spelunk.libc.net.SocketType.SEQPACKET;
import static dev.spelunk.libc.net.SocketType.STREAM;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.process.Self;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JDK's own sockets are the peers where it has them. */
class SocketTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static InetSocketAddress loopback(String host) throws UnknownHostException {
        InetAddress address = InetAddress.getByName(host);
        Rig.require(catchThrowable(() -> new DatagramSocket(0, address).close()) == null, "the address " + host);
        return new InetSocketAddress(address, 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "::1"})
    void tcpTalksToTheJdk(String host) throws IOException {
        try (NetSocket server = NetSocket.serve(STREAM, loopback(host));
                Socket client = new Socket(
                        server.localAddress().getAddress(),
                        server.localAddress().getPort());
                NetSocket accepted = server.connections().next(LONG).orElseThrow()) {
            assertThat(accepted.peerAddress()).isEqualTo(client.getLocalSocketAddress());
            client.getOutputStream().write(bytes("ping"));
            client.shutdownOutput();
            assertThat(accepted.packets().seq().toList())
                    .containsExactly(new Packet<>(Bytes.of("ping"), accepted.peerAddress(), List.of()));
            accepted.set(SocketSetting.NO_DELAY, 1);
            assertThat(accepted.get(SocketSetting.NO_DELAY)).isEqualTo(1);
            accepted.send(bytes("pong"));
            accepted.shutdownOutput();
            assertThat(client.getInputStream().readAllBytes()).asString().isEqualTo("pong");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "::1"})
    void udpKeepsMessagesWholeAndNamesTheSender(String host) throws IOException {
        try (NetSocket server = NetSocket.serve(DATAGRAM, loopback(host));
                DatagramSocket client = new DatagramSocket(loopback(host))) {
            client.send(new DatagramPacket(new byte[0], 0, server.localAddress()));
            client.send(new DatagramPacket(new byte[60_000], 60_000, server.localAddress()));
            List<Packet<InetSocketAddress>> packets =
                    server.packets().seq().take(2).toList();
            assertThat(packets).extracting(packet -> packet.data().length()).containsExactly(0, 60_000);
            server.sendTo(packets.getFirst().sender(), bytes("back"));
            DatagramPacket answer = new DatagramPacket(new byte[10], 10);
            client.receive(answer);
            assertThat(answer.getLength()).isEqualTo(4);
        }
    }

    @Test
    void aRefusedConnectionNamesTheAddressAndLeaksNothing() throws UnknownHostException {
        try (NetSocket deaf = NetSocket.open(STREAM, StandardProtocolFamily.INET)) {
            deaf.bind(loopback("127.0.0.1"));
            // Once before counting, since the first wait starts the reactor, which keeps a descriptor.
            assertThatThrownBy(() -> NetSocket.connect(STREAM, deaf.localAddress(), LONG))
                    .isInstanceOf(ErrnoException.class);
            int before = Rig.openDescriptors();
            assertThatThrownBy(() -> NetSocket.connect(STREAM, deaf.localAddress(), LONG))
                    .hasMessage("connect " + deaf.localAddress() + ": Connection refused (ECONNREFUSED)");
            assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
        }
    }

    @Test
    void resolvesWithoutWrappingPorts() throws UnknownHostException {
        assertThat(NetSocket.resolve("127.0.0.1", "8080", STREAM))
                .containsExactly(new InetSocketAddress(loopback("127.0.0.1").getAddress(), 8080));
        assertThat(NetSocket.resolve("localhost", "1", DATAGRAM))
                .isNotEmpty()
                .allMatch(address -> address.getAddress().isLoopbackAddress());
        assertThatThrownBy(() -> NetSocket.resolve("127.0.0.1", "65537", STREAM))
                .isInstanceOf(ErrnoException.class)
                .hasMessageStartingWith("getaddrinfo 127.0.0.1 65537");
    }

    @Test
    void aUnixStreamKnowsItsPeer() throws IOException {
        Path path = folder.resolve("socket");
        try (UnixSocket server = UnixSocket.serve(STREAM, UnixAddress.of(path));
                SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(path));
                UnixSocket accepted = server.connections().next(LONG).orElseThrow()) {
            client.write(ByteBuffer.wrap(bytes("hi")));
            client.shutdownOutput();
            assertThat(accepted.fd().readAllBytes()).asString().isEqualTo("hi");
            assertThat(accepted.peerCredentials())
                    .isEqualTo(new Credentials((int) ProcessHandle.current().pid(), Self.uid(), Self.gid()));
            assertThat(server.localAddress().path()).contains(path);
            assertThat(accepted.peerAddress().isUnnamed()).isTrue();
        }
    }

    @Test
    void abstractSeqpacketConnectionsComeAsASequenceThatACloseEnds() {
        UnixAddress address = UnixAddress.ofAbstract("spelunk-test-" + UUID.randomUUID());
        UnixSocket server = UnixSocket.serve(SEQPACKET, address);
        assertThat(server.localAddress()).isEqualTo(address);
        try (UnixSocket client = UnixSocket.connect(SEQPACKET, address, LONG)) {
            client.send(bytes("one"));
            client.send(bytes("two"));
        }
        Blocked<List<List<String>>> served = Blocked.on(() -> server.connections()
                .seq()
                .map(connection -> {
                    try (connection) {
                        return connection
                                .packets()
                                .seq()
                                .map(packet -> packet.data().toString())
                                .toList();
                    }
                })
                .toList());
        server.close();
        assertThat(served.result()).containsExactly(List.of("one", "two"));
    }

    @Test
    void unixDatagramsNameTheirSender() {
        try (UnixSocket a = UnixSocket.serve(DATAGRAM, UnixAddress.of(folder.resolve("a")));
                UnixSocket b = UnixSocket.serve(DATAGRAM, UnixAddress.of(folder.resolve("b")))) {
            a.sendTo(b.localAddress(), bytes("x"));
            assertThat(b.packets().next(LONG)).contains(new Packet<>(Bytes.of("x"), a.localAddress(), List.of()));
        }
        assertThatThrownBy(() -> UnixAddress.ofAbstract("x".repeat(200))).hasMessageContaining("at most 108 bytes");
    }

    @ParameterizedTest
    @EnumSource
    void passesDescriptors(SocketType type) {
        try (UnixSocket.Ends ends = UnixSocket.pair(type);
                OsPipe pipe = OsPipe.open()) {
            ends.first().send(bytes("take"), List.of(pipe.writer(), ends.first().fd(), pipe.reader()));
            List<Fd> received = ends.second().packets().next(LONG).orElseThrow().descriptors();
            received.getFirst().write(bytes("!"));
            assertThat(received.getLast().read(new byte[4])).isEqualTo(1);
            assertThat(received).hasSize(3).allMatch(Fd::isCloseOnExec);
            assertThat(UnixSocket.adopt(received.get(1)).type()).isEqualTo(type);
            assertThatThrownBy(() -> NetSocket.adopt(received.get(1)))
                    .hasMessageEndingWith("is not a TCP or UDP socket");
            assertThatThrownBy(() -> UnixSocket.adopt(pipe.reader())).hasMessageContaining("ENOTSOCK");
            received.forEach(Fd::close);
        }
    }

    @Test
    void aDatagramForAFullSocketWaitsUntilThereIsRoomOrAnInterrupt() {
        UnixAddress address = UnixAddress.of(folder.resolve("full"));
        try (UnixSocket server = UnixSocket.serve(DATAGRAM, address);
                UnixSocket client = UnixSocket.open(DATAGRAM)) {
            Blocked<Boolean> flood = Blocked.on(() -> {
                while (true) {
                    client.sendTo(address, bytes("more"));
                }
            });
            flood.thread().interrupt();
            assertThatThrownBy(flood::result).hasMessageContaining("EINTR");
            Blocked<Boolean> last = Blocked.on(() -> {
                client.sendTo(address, bytes("last"));
                return true;
            });
            assertThat(server.packets()
                            .seq(LONG)
                            .map(Packet::data)
                            .filter(Bytes.of("last")::equals)
                            .first())
                    .isPresent();
            assertThat(last.result()).isTrue();
        }
    }
}
