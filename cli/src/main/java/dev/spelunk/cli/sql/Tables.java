package dev.spelunk.cli.sql;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.libc.Denials;
import dev.spelunk.cli.libc.ProcessesCommand;
import dev.spelunk.cli.systemd.JournalPlace;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.net.Network;
import dev.spelunk.libc.net.Sockets;
import dev.spelunk.libc.process.OpenFile;
import dev.spelunk.libc.process.ProcessInfo;
import dev.spelunk.libc.system.Resources;
import dev.spelunk.libc.system.User;
import dev.spelunk.libc.system.UserGroup;
import dev.spelunk.screen.Screen;
import dev.spelunk.sql.Database;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.unit.Units;
import dev.spelunk.udev.Udev;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The machine's tables. Each opens its library when a statement first names it. */
final class Tables implements AutoCloseable {
    private record Table(
            String name,
            Supplier<Query<?>> example,
            @Nullable String parameter,
            Function<Bytes, Query<?>> rows) {
        Table(String name, Supplier<Query<?>> rows) {
            this(name, rows, null, _ -> rows.get());
        }
    }

    private static final Pattern USES_PID = Pattern.compile("(?i)\\b(pid|natural)\\b");

    private final List<Runnable> closers = new ArrayList<>();
    private final List<Table> all;

    /** @param statement decides whether a shared socket has a row for each process */
    Tables(JournalPlace place, String statement, Output out) {
        Denials denials = new Denials(out);
        Function<Bytes, Query<?>> files =
                dir -> Dir.walk(dir, WalkOptions.defaults().onError(denials::inWalk));
        Function<Sockets, Query<?>> sockets =
                which -> (USES_PID.matcher(statement).find() ? which.perProcess() : which)
                        .onDenied(denials)
                        .list();
        all = List.of(
                new Table(
                        "journal",
                        () -> kept(place.open(out, false), Journal::close).entries()),
                new Table("files", () -> files.apply(Bytes.of(".")), "dir", files),
                new Table("processes", () -> ProcessesCommand.ofOthers(ProcessInfo.all(denials))),
                new Table("open_files", () -> ProcessesCommand.ofOthers(OpenFile.all(denials))),
                new Table("sockets", () -> sockets.apply(Sockets.ofThisNamespace())),
                new Table("all_sockets", () -> sockets.apply(Sockets.ofAllNamespaces())),
                new Table("interfaces", () -> Network.interfaces()),
                new Table("addresses", () -> Network.addresses()),
                new Table("routes", () -> Network.routes()),
                new Table("memory", () -> Resources.memory()),
                new Table("pressure", () -> Resources.pressure()),
                new Table("cgroups", () -> Resources.cgroups()),
                new Table("mounts", () -> MountRow.all(denials, out)),
                new Table("users", () -> User.all()),
                new Table("groups", () -> UserGroup.all()),
                new Table("devices", () -> kept(Udev.open(), Udev::close).devices()),
                new Table("block_devices", () -> kept(Udev.open(), Udev::close).blockDevices()),
                new Table("inputs", () -> InputDevice.list()),
                new Table(
                        "events",
                        () -> InputDevice.merge(List.of()),
                        "file",
                        file -> Recording.read(Fs.path(file)).events()),
                new Table("screens", () -> Screen.outputs()),
                new Table("units", () -> kept(Units.system(), Units::close).list()),
                new Table("sessions", () -> Logins.sessions()));
    }

    private <T> T kept(T owner, Consumer<T> close) {
        closers.add(() -> close.accept(owner));
        return owner;
    }

    void addTo(Database database) {
        for (Table table : all) {
            if (table.parameter == null) {
                database.table(table.name, table.example);
            } else {
                database.table(
                        table.name,
                        List.of(table.parameter),
                        () -> table.example.get().fields(),
                        arguments -> {
                            Object path = arguments.getFirst();
                            return table.rows.apply(path instanceof Bytes bytes ? bytes : Bytes.of(path.toString()));
                        });
            }
        }
    }

    /** Opens a table for its fields. */
    List<RowField> fields(String name) {
        return Seq.from(all)
                .filter(table -> table.name.equals(name))
                .first()
                .orElseThrow()
                .example
                .get()
                .fields();
    }

    List<String> names() {
        return all.stream().map(Table::name).toList();
    }

    @Override
    public void close() {
        closers.forEach(Runnable::run);
    }
}
