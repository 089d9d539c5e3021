package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.internal.Library;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The machine's devices. It needs neither root nor a udev daemon; without the daemon, devices have only what the kernel
 * says of them. Any thread may use it, one at a time. Closing it closes its monitors and scans, and a forgotten one is
 * reclaimed. Only {@link #settle} and reading a {@link Monitor} wait.
 */
public final class Udev implements AutoCloseable {
    private static final CFunction NEW = CFunction.of(LibUdev.class, "udev_new");
    private static final CFunction BY_NAME = CFunction.of(LibUdev.class, "udev_device_new_from_subsystem_sysname");
    private static final CFunction BY_ID = CFunction.of(LibUdev.class, "udev_device_new_from_device_id");
    static final CFunction BY_SYSPATH = CFunction.of(LibUdev.class, "udev_device_new_from_syspath");

    final Handle handle;

    private Udev(Handle handle) {
        this.handle = handle;
    }

    /** Opens a context, which is cheap. */
    public static Udev open() {
        Library.load();
        return new Udev(Handle.own("the udev context", NEW.pointer(), LibUdev::udev_unref));
    }

    /** Every device, each after its parent. Each run scans afresh, and skips what vanishes meanwhile. */
    public Query<Device> devices() {
        return Scan.query(List.of(), matches -> Scan.in(this, matches));
    }

    /** The block devices, each disk followed by its partitions, with their sizes and where they are mounted. */
    public Query<BlockDevice> blockDevices() {
        return BlockDevice.SCHEMA.query(() -> BlockDevice.read(this).open());
    }

    /** The names of the kernel's buses and classes, such as {@code block} and {@code usb}, in order. */
    public Seq<String> subsystems() {
        return Seq.of("/sys/bus", "/sys/class")
                .map(folder -> handle.use(_ -> Path.of(folder)))
                .filter(folder -> DeviceAttributes.stat(folder).isPresent())
                .flatMap(folder -> Dir.walk(folder, WalkOptions.defaults().maxDepth(1)))
                .map(DirEntry::name)
                .distinct()
                .sorted(Comparator.naturalOrder());
    }

    /** The device at a path under {@code /sys}, which may go through links such as {@code /sys/class/net/lo}. */
    public Optional<Device> bySyspath(String syspath) {
        if (!syspath.startsWith("/sys/")) {
            throw new IllegalArgumentException(syspath + " is not under /sys; for a device file, use byFile");
        }
        return find(BY_SYSPATH, syspath);
    }

    /** The device of a subsystem with a kernel name, such as {@code ("block", "sda")}. */
    public Optional<Device> byName(String subsystem, String sysname) {
        return find(BY_NAME, subsystem, sysname);
    }

    /** The device with a number. The type is {@code BLOCK} or {@code CHAR}, since each has its own numbers. */
    public Optional<Device> byNumber(FileType type, DeviceNumber number) {
        if (type != FileType.BLOCK && type != FileType.CHAR) {
            throw new IllegalArgumentException("a device is block or char, not " + type);
        }
        return find(BY_ID, (type == FileType.BLOCK ? "b" : "c") + requireNonNull(number));
    }

    /** The device behind a device file such as {@code /dev/sda}, or a link to one. Empty for any other file. */
    public Optional<Device> byFile(Path file) {
        handle.requireOpen();
        return DeviceAttributes.stat(file)
                .flatMap(stat -> stat.specialDevice().flatMap(number -> byNumber(stat.type(), number)));
    }

    /** The network interface with an index. */
    public Optional<Device> byInterfaceIndex(int index) {
        return find(BY_ID, "n" + index);
    }

    /** Starts listening for every change, from the udev daemon if one runs and else from the kernel. */
    public Monitor monitor() {
        return monitor(MonitorOptions.defaults());
    }

    /** Starts listening for changes. Those from now on are kept until they are read. */
    public Monitor monitor(MonitorOptions options) {
        return Monitor.open(this, options, false);
    }

    /**
     * What is there now, as {@code PRESENT} events, and then every change, with no gap and no duplicate: a device
     * appears once, and is removed only after it has appeared.
     */
    public Monitor track(MonitorOptions options) {
        return Monitor.open(this, options, true);
    }

    /** Opens the hardware database, which has the names of vendors and models. */
    public Hwdb hwdb() {
        return new Hwdb(handle);
    }

    /** Whether a udev daemon serves this network namespace. A socket file that a dead one left does not count. */
    public boolean isDaemonRunning() {
        handle.requireOpen();
        return Daemon.isRunning();
    }

    /** Waits until the daemon's queue of events is empty. Returns false after the timeout; with zero, it only looks. */
    public boolean settle(Duration timeout) {
        return Daemon.settle(handle, timeout);
    }

    /** The {@code struct udev *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }

    Optional<Device> find(CFunction constructor, Object... keys) {
        return withDevice(constructor, keys, Device::copy);
    }

    /** Runs {@code body} on a native device. Empty if there is no such device, or if it vanishes meanwhile. */
    <R> Optional<R> withDevice(CFunction constructor, Object[] keys, Function<MemorySegment, @Nullable R> body) {
        return handle.use(udev -> {
            Object[] arguments = new Object[keys.length + 1];
            arguments[0] = udev;
            System.arraycopy(keys, 0, arguments, 1, keys.length);
            MemorySegment device = MemorySegment.NULL;
            try {
                device = constructor.pointer(arguments);
                return Optional.ofNullable(body.apply(device));
            } catch (ErrnoException failure) {
                // libudev says EINVAL of a name that no device could have.
                if (!DeviceAttributes.isMissing(failure) && failure.errno() != LibC.EINVAL()) {
                    throw failure;
                }
                return Optional.empty();
            } finally {
                udev_device_unref(device);
            }
        });
    }
}
