package dev.spelunk.acceptance;

import static java.time.Duration.ZERO;

import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.event.Poll;
import dev.spelunk.libc.event.Readiness;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.fs.Mount;
import dev.spelunk.libc.net.Network;
import dev.spelunk.libc.net.SocketInfo;
import dev.spelunk.libc.net.Sockets;
import dev.spelunk.libc.process.OpenFile;
import dev.spelunk.libc.process.ProcessInfo;
import dev.spelunk.libc.system.Resources;
import dev.spelunk.libc.system.User;
import dev.spelunk.libc.system.UserGroup;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Region;
import dev.spelunk.sql.Database;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalPrinter;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Udev;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.zip.GZIPOutputStream;

/** The sources that can be read in the {@link Sandbox}. Their owners stay open, so nothing is tidied up behind a pass. */
final class Listings {
    private Listings() {}

    static List<Listing> all() {
        Udev udev = Udev.open();
        Device loopback = udev.byName("net", "lo").orElseThrow();
        Journal journal = Journal.openFiles(Sandbox.JOURNAL);
        Region bars = Region.of(new Box(0, 0, 9, 1), new Box(0, 2, 9, 1));
        Region post = Region.of(new Box(4, 0, 1, 3));
        return List.of(
                new Listing("Dir.list", Dir.list(Sandbox.TREE), 1),
                new Listing("Dir.walk", Dir.walk(Sandbox.TREE).drop(1), 1),
                new Listing("Fs.glob", Fs.glob(Sandbox.TREE + "/*"), 1),
                new Listing("Mount.all", Mount.all(), 10),
                new Listing("ProcessInfo.all", ProcessInfo.all(), 100),
                new Listing("OpenFile.all", OpenFile.all(), 100),
                new Listing("Sockets.list", Sockets.ofAllNamespaces().list(), 5000),
                new Listing("Network.interfaces", Network.interfaces(), 20),
                new Listing("Network.addresses", Network.addresses(), 20),
                new Listing("Network.routes", Network.routes(), 20),
                new Listing("Resources.memory", Resources.memory(), 10),
                new Listing("Resources.pressure", Resources.pressure(), 10),
                new Listing("Resources.cgroups", Resources.cgroups(), 100),
                new Listing("SocketInfo.all", SocketInfo.all().tap(SocketInfo::pids), 5000),
                new Listing(
                        "Database.query",
                        Database.open()
                                .table("files", Dir.walk(Sandbox.TREE))
                                .query("select a.path from files a join files b using (name) limit 2 offset 1"),
                        100),
                new Listing("User.all", User.all(), 10),
                new Listing("User.byId", anew(() -> User.byId(0).stream().toList()), 10),
                new Listing("UserGroup.all", UserGroup.all(), 10),
                new Listing(
                        "Poll.events", Poll.events(Map.of(Fd.open(Sandbox.MOUSE), Set.of(Readiness.READ)), ZERO), 1),
                new Listing("Udev.devices", udev.devices().where("subsystem == 'mem'"), 100),
                new Listing("Udev.subsystems", udev.subsystems(), 1000),
                new Listing(
                        "Device.attributes", anew(() -> loopback.attributes().names()), 50),
                new Listing(
                        "InputDevice.frames",
                        Seq.using(() -> InputDevice.open(Sandbox.MOUSE), device -> device, InputDevice::close)
                                .flatMap(InputDevice::frames),
                        10),
                new Listing("Recording.touches", Recording.read(Sandbox.TOUCHES).touches(), 10),
                new Listing(
                        "Recording.events", Recording.read(Sandbox.RECORDING).events(), 10),
                new Listing("Journal.entries", journal.entries().where("PRIORITY <= 3"), 20),
                new Listing(
                        "Journal.openFiles of text",
                        Journal.openFiles(exported(journal)).entries(),
                        20),
                new Listing("Journal.backwards", journal.entriesBackwards(), 20),
                new Listing("Journal.select", journal.entries().select("MESSAGE"), 20),
                new Listing("Journal.follow", journal.entries().follow(ZERO), 1000),
                new Listing("Journal.fieldNames", journal.fieldNames(), 20),
                new Listing("Journal.values", journal.values("PRIORITY"), 20),
                new Listing(
                        "Journal.countByValue",
                        anew(() -> List.copyOf(
                                journal.entries().countByValue("PRIORITY").values())),
                        20),
                new Listing("Journal.boots", anew(journal::boots), 20),
                new Listing("Logins.sessions", Logins.sessions(), 20),
                new Listing("Logins.seats", Logins.seats(), 20),
                new Listing("Logins.users", Logins.users(), 20),
                new Listing("Logins.machines", Logins.machines(), 20),
                new Listing("Region.boxes", anew(() -> bars.xor(post).boxes()), 1));
    }

    private static <T> Seq<T> anew(Supplier<Iterable<T>> make) {
        return () -> Seq.from(make.get()).open();
    }

    private static Path exported(Journal journal) {
        Path file = Sandbox.JOURNAL.resolveSibling("export.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
            JournalPrinter printer = new JournalPrinter(JournalPrinter.Format.EXPORT, out);
            journal.entries().forEach(printer::print);
            printer.flush();
            return file;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
