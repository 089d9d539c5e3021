// Needs: systemd, the files in examples/greeter, and a user called greeter
import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusCaller;
import dev.spelunk.systemd.bus.BusEvent;
import dev.spelunk.systemd.bus.BusExport;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.BusProperty;
import dev.spelunk.systemd.bus.BusType;
import dev.spelunk.systemd.bus.Unprivileged;
import dev.spelunk.systemd.service.Activation;
import dev.spelunk.systemd.service.Lifecycle;
import dev.spelunk.systemd.service.Notify;
import dev.spelunk.systemd.service.Watchdog;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

@BusInterface("org.example.Greeter")
interface Greetings {
    @Unprivileged
    String greet(String name);

    @BusProperty
    void setGreeting(String text);

    @BusProperty
    String greeting();

    @BusProperty
    @BusType("t")
    long visitors();

    @BusEvent
    record Visited(String address) {}
}

final Logger log = LoggerFactory.getLogger("greeter");
final Fd count = Activation.named("count").orElseGet(this::storeNewCount);
volatile String greeting = "";

/** A whole service: a socket, the bus, a structured log, state across restarts, reload and stop. */
void main(String[] args) throws IOException {
    Thread.setDefaultUncaughtExceptionHandler((thread, e) -> log.error("{} failed", thread, e));
    Desk desk = new Desk();
    try (Lifecycle life = Lifecycle.open();
            Bus bus = Bus.system();
            BusExport export = bus.export("/org/example/Greeter", Greetings.class, desk);
            ServerSocketChannel door = (ServerSocketChannel) socket().channel()) {
        Runnable configure = () -> configure(Path.of(args[0]), export);
        configure.run();
        var lost = bus.lostNames().feed();
        bus.requestName("org.example.Greeter");
        Thread doorman = Thread.startVirtualThread(() -> serve(door, desk, export));
        try (var _ = Watchdog.start(doorman::isAlive)) {
            life.run(configure, lost.map(_ -> life::stop));
        }
        log.atInfo().addKeyValue("visitors", desk.visitors()).log("closing");
    }
}

Activation socket() {
    return Activation.all().stream().filter(Activation::isListening).findFirst().orElseThrow();
}

/** A file in memory, which systemd keeps for the next run. */
Fd storeNewCount() {
    Fd file = Fd.memfd("count");
    Notify.store("count", file);
    return file;
}

void configure(Path file, BusExport export) {
    try {
        greeting = Files.readString(file).strip();
    } catch (IOException e) {
        throw new UncheckedIOException(e);
    }
    export.changed("Greeting");
    Notify.status("saying " + greeting.lines().findFirst().orElse("nothing"));
}

void serve(ServerSocketChannel door, Desk desk, BusExport export) {
    while (door.isOpen()) {
        try (SocketChannel visitor = door.accept()) {
            long number = desk.countOneMore();
            export.changed("Visitors");
            export.emit(new Greetings.Visited(visitor.getRemoteAddress().toString()));
            log.atInfo().addKeyValue("visitorNumber", number).log("a visitor came");
            visitor.write(StandardCharsets.UTF_8.encode(greeting + ", visitor " + number + "\n"));
        } catch (IOException e) {
            if (door.isOpen()) {
                log.warn("lost a visitor", e);
            }
        }
    }
}

class Desk implements Greetings {
    @Override
    public String greet(String name) {
        log.atInfo().addKeyValue("callerUid", BusCaller.current().uid()).log("greeting {}", name);
        return greeting + ", " + name;
    }

    @Override
    public String greeting() {
        return greeting;
    }

    @Override
    public void setGreeting(String text) {
        greeting = text;
    }

    @Override
    public synchronized long visitors() {
        byte[] number = new byte[Long.BYTES];
        count.readAt(0, number);
        return ByteBuffer.wrap(number).getLong();
    }

    synchronized long countOneMore() {
        long number = visitors() + 1;
        count.writeAt(0, ByteBuffer.allocate(Long.BYTES).putLong(number).array());
        return number;
    }
}
