// Prints: read through the copy: hello
import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixSocket;

/** Hands an open file to the other end of a socket. */
void main() {
    try (UnixSocket.Ends ends = UnixSocket.pair(SocketType.SEQPACKET);
            Fd file = Fd.memfd("greeting")) {
        file.writeAt(0, "hello".getBytes(StandardCharsets.UTF_8));
        ends.first().send(new byte[] {1}, List.of(file));
        try (Fd copy =
                ends.second()
                        .packets()
                        .next(Duration.ofSeconds(5))
                        .orElseThrow()
                        .descriptors()
                        .getFirst()) {
            IO.println("read through the copy: " + Bytes.of(copy.readAllBytes()));
        }
    }
}
