package dev.spelunk.libc.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.process.Self;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SocketInfoTest {
    @Test
    void theSocketsOfANamespaceAreWhatSsSays() {
        Rig.requireTools("ss", "ip");
        Command.inside(SocketInfoTest.class, "compare")
                .under("unshare", "--map-root-user", "--net", "sh", "-c", "ip link set lo up && exec \"$@\"", "-")
                .succeed();
    }

    static void compare() throws IOException {
        InetSocketAddress any = new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0);
        Path path = Files.createTempDirectory("sockets").resolve("two\nlines");
        try (var server = ServerSocketChannel.open(StandardProtocolFamily.INET).bind(any);
                var client = SocketChannel.open(server.getLocalAddress());
                var _ = server.accept();
                var _ = DatagramChannel.open().bind(any);
                var _ = DatagramChannel.open(StandardProtocolFamily.INET).connect(server.getLocalAddress());
                var _ = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(path))) {
            List<String> judged = Command.shell(
                            "ss -Hantup | awk '{print $1, $2, $5, $6, $7}' | sed 's/users:.*pid=//; s/,fd.*//; s/[][]//g; s/[^ ]*:\\*/*/'")
                    .succeed()
                    .lines();
            assertThat(SocketInfo.all()
                            .where("protocol != 'unix'")
                            .map(SocketInfoTest::asSs)
                            .toList())
                    .hasSize(5)
                    .containsExactlyInAnyOrderElementsOf(judged);
            assertThat(SocketInfo.all().map(SocketInfo::remoteAddress).toList())
                    .anyMatch(address ->
                            address.equals(Optional.of(client.socket().getLocalSocketAddress())));
            SocketInfo unix = SocketInfo.all()
                    .where("protocol == 'unix' and state == 'listen'")
                    .first()
                    .orElseThrow();
            assertThat(unix.field("path")).isEqualTo(path.toString());
            assertThat(unix.pids()).containsExactly(Self.pid());
            assertThat(Command.of("ss", "-Hxl").text()).contains(" " + unix.inode() + " ");
        } finally {
            Files.delete(path);
            Files.delete(path.getParent());
        }
    }

    private static String asSs(SocketInfo socket) {
        String state = socket.state().name().replace("LISHED", "").replace("ECTED", "");
        String peer = socket.field("remote_port") == null
                ? "*"
                : socket.field("remote_address") + ":" + socket.field("remote_port");
        return socket.field("protocol") + " " + state + " " + socket.field("local_address") + ":"
                + socket.field("local_port") + " " + peer + " " + socket.field("pid");
    }
}
