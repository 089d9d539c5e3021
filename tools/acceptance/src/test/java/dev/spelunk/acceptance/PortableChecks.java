package dev.spelunk.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.cli.Spelunk;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceState;
import dev.spelunk.evdev.EventCode;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.net.SocketInfo;
import dev.spelunk.libc.net.SocketType;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.libc.process.ProcessInfo;
import dev.spelunk.libc.process.Self;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFilter;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Region;
import dev.spelunk.pixman.Shape;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Journals;
import dev.spelunk.sql.Database;
import dev.spelunk.sql.SqlException;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalPrinter;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.raw.LibSystemd;
import dev.spelunk.systemd.service.JournalWriter;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Monitor;
import dev.spelunk.udev.Udev;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What has to hold on every system, beside {@link PortableLibcChecks}. {@link PortabilityTest} runs both there. */
@Inner
class PortableChecks {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final String DAEMON = "org.freedesktop.DBus";

    @Test
    void theTourRuns(@TempDir Path folder) {
        assertThat(Command.java(Spelunk.class, "-Djava.io.tmpdir=" + folder)
                        .with("tour")
                        .text())
                .contains("the largest files", "subsystems", "KEY_", "the latest journal entries", "Saved ");
    }

    @Test
    void udevFindsADeviceAndMissesAnother() {
        try (Udev udev = Udev.open();
                Monitor monitor = udev.monitor()) {
            assertThat(udev.devices()
                            .where("subsystem == 'mem' and devnum == '1:3'")
                            .map(Device::sysname))
                    .containsExactly("null");
            assertThat(udev.byName("mem", "nothing")).isEmpty();
            assertThat(monitor.feed().next(Duration.ZERO)).isEmpty();
        }
    }

    @Test
    void everyEventNameLeadsBackToItsCode() {
        for (int code = 0; code < Codes.KEY_MAX; code++) {
            EventCode key = new EventCode(Codes.EV_KEY, code);
            if (!key.name().equals(Integer.toString(code))) {
                assertThat(EventCode.named(key.name())).contains(key);
                assertThat(key.aliases()).contains(key.name());
            }
        }
        assertThatThrownBy(() -> InputDevice.open(Path.of("/dev/null"))).hasMessageContaining("ENOTTY");
    }

    @Test
    void textIsTypedAndReadBack() {
        try (KeyboardLayout layout = KeyboardLayout.open("de")) {
            assertThat(layout.lines(Seq.from(layout.keystrokes("Zé@")), DeviceState.NONE)
                            .toList())
                    .containsExactly("Zé@");
        }
    }

    @Test
    void anEntryComesBackFromJournald() {
        JournalWriter.send(Priority.WARNING, "lamp out", Map.of("PLACE", "sump"));
        try (Journal journal = Journal.open()) {
            JournalEntry entry = journal.entries()
                    .where("PLACE == 'sump' and PRIORITY <= 4")
                    .follow(PATIENCE)
                    .first()
                    .orElseThrow();
            assertThat(entry.message()).isEqualTo("lamp out");
            assertThat(journal.entries().where("MESSAGE matches 'lamp'").countByValue("PLACE"))
                    .containsKey("sump");
            assertThat(journal.entries().where("PLACE == 'sump'").after(entry.cursor()))
                    .isEmpty();
        }
        assertThatThrownBy(() -> Journal.openDirectory(Path.of("/nope"))).hasMessageContaining("ENOENT");
    }

    @Test
    void exportIsThatOfTheInstalledJournalctl(@TempDir Path folder) {
        Path file = Journals.write(
                folder.resolve("some.journal"),
                List.of(Journals.entry(1, 1, 1, "MESSAGE=" + "rope ".repeat(999)), Journals.entry(2, 2, 1, "A=b\nc")));
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        JournalPrinter printer = new JournalPrinter(JournalPrinter.Format.EXPORT, printed);
        try (Journal journal = Journal.openFiles(file)) {
            journal.entries().forEach(printer::print);
        }
        printer.flush();
        assertThat(printed.toString(UTF_8))
                .isEqualTo(Command.of("journalctl", "--file", file, "-o", "export")
                        .succeed()
                        .out());
    }

    @Test
    void loginsAreReadAndFreed() {
        assertThat(Logins.user(0).state()).isEqualTo("active");
    }

    @BusInterface("test.Shop")
    interface Shop {
        int twice(int count);
    }

    @Test
    void aProxyReachesAnExportedObject() {
        try (Bus server = Bus.system();
                Bus client = Bus.system();
                var _ = server.export("/shop", Shop.class, count -> count * 2)) {
            server.requestName("test.Shop");
            assertThat(client.proxy("test.Shop", "/shop", Shop.class).twice(21)).isEqualTo(42);
        }
    }

    @Test
    void theBusAnswersAndRefuses() {
        try (Bus bus = Bus.system()) {
            assertThat(bus.call(DAEMON, "/", DAEMON, "NameHasOwner", "s", DAEMON))
                    .containsExactly(true);
            assertThatThrownBy(() -> bus.call(DAEMON, "/", DAEMON, "Nothing", ""))
                    .hasCauseInstanceOf(BusError.class);
        }
    }

    @Test
    void aFunctionThatLibsystemdLacksNamesItsVersionEachTime() {
        int version =
                Integer.parseInt(Command.of("journalctl", "--version").text().split(" ", -1)[1]);
        for (int call = 0; call < 2; call++) {
            Throwable thrown = catchThrowable(LibSystemd::sd_id128_to_uuid_string$handle);
            if (version < 251) {
                assertThat(thrown)
                        .isInstanceOf(ErrnoException.class)
                        .hasMessageEndingWith("needs systemd 251 or later");
            } else {
                assertThat(thrown).isNull();
            }
        }
    }

    @Test
    void sqlJoinsProcessesAndSocketsAndNamesItsMistakes() {
        try (Database database = Database.open();
                UnixSocket.Ends _ = UnixSocket.pair(SocketType.SEQPACKET)) {
            database.table("processes", ProcessInfo.all()).table("sockets", SocketInfo.all());
            String mine = "select count(*) as n from sockets s join processes p using (pid)"
                    + " where p.pid in (?, 0, -1) and s.type = 'seqpacket' and p.started regexp '^\\d'";
            assertThat(database.query(mine, Self.pid()).toList()).hasToString("[{n=2}]");
            assertThatThrownBy(() -> database.query("select \"nmae\" from processes"))
                    .hasMessageContaining("at column 8; the nearest is name");
            assertThatThrownBy(() -> database.query("select name regexp '(' from processes")
                            .count())
                    .isInstanceOf(SqlException.class);
        }
    }

    @Test
    void pixmanCompositesResamplesAndSaves(@TempDir Path folder) {
        try (Image canvas = Image.create(PixelFormat.A8R8G8B8, 8, 8)) {
            canvas.fill(Color.WHITE);
            canvas.fill(Operator.OVER, Color.BLACK.withAlpha(0.5), new Box(4, 0, 99, 99));
            canvas.save(folder.resolve("half.png"));
        }
        try (Image loaded = Image.load(folder.resolve("half.png"));
                Image small = Image.create(PixelFormat.A8R8G8B8, 4, 4)) {
            assertThat(List.of(loaded.pixel(0, 0), loaded.pixel(7, 7))).containsExactly(0xffffffff, 0xff7f7f7f);
            // pixman allocates this filter's kernel, and we free it.
            small.composite(Operator.SRC, loaded.setFilter(PixelFilter.downscale(2, 2)));
            assertThat(small.pixel(1, 1)).isNotZero();
            assertThat(loaded.resize(1, 1).pixel(0, 0)).isEqualTo(0xffbfbfbf);
            assertThatThrownBy(() -> loaded.pixel(8, 0)).isInstanceOf(IndexOutOfBoundsException.class);
        }
        assertThat(Region.of(new Box(0, 0, 2, 1), new Box(2, 0, 2, 1)).boxes()).containsExactly(new Box(0, 0, 4, 1));
    }

    /** A pixman before 0.42.2 writes out of bounds for a shape that ends near the top of its range. */
    @Test
    void shapesAreDrawnAndThoseFarOutsideDoNoHarm() {
        Random random = new Random(40);
        try (Image canvas = Image.create(PixelFormat.A8R8G8B8, 8, 8);
                Image white = Image.solid(Color.WHITE)) {
            for (int round = 0; round < 200; round++) {
                double top = -32767 + random.nextDouble() / 8;
                double middle = top + random.nextDouble() / 8;
                Shape far = new Shape.Trapezoid(top, 0, 8, middle, 0, 8);
                Shape tall = new Shape.Triangle(new Point(-9, top + 9), new Point(-8, middle + 9), new Point(-7, 8));
                canvas.draw(Operator.OVER, white, List.of(far, tall, new Shape.Trapezoid(4, 0, 4, 8, 0, 4)));
            }
            assertThat(List.of(canvas.pixel(1, 5), canvas.pixel(5, 5), canvas.pixel(1, 1)))
                    .containsExactly(0xffffffff, 0, 0);
        }
    }
}
