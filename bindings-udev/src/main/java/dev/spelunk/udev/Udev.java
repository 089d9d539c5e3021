package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.CFunction;
import dev.spelunk.libc.internal.Handle;
import dev.spelunk.udev.internal.Library;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The machine's devices. Any thread may use it; a forgotten one is reclaimed. */
public final class Udev implements AutoCloseable {
    private static final CFunction NEW = CFunction.of(LibUdev.class, "udev_new");
    private static final CFunction ENUMERATE = CFunction.of(LibUdev.class, "udev_enumerate_new");

    private final Handle handle;

    private Udev(Handle handle) {
        this.handle = handle;
    }

    /** Opens a context. It needs neither root nor a udev daemon. */
    public static Udev open() {
        Library.load();
        return new Udev(Handle.own("the udev context", NEW.pointer(), LibUdev::udev_unref));
    }

    /** Every device, in the order of their syspaths. Each run scans afresh. */
    public Query<Device> devices() {
        return Query.of(Seq.<Iterator<String>, Device>using(this::scan, this::nextDevice, _ -> {}));
    }

    private Iterator<String> scan() {
        try (Handle scan =
                handle.child("the device scan", udev -> ENUMERATE.pointer(udev), LibUdev::udev_enumerate_unref)) {
            scan.call("udev_enumerate_scan_devices", LibUdev::udev_enumerate_scan_devices);
            List<String> syspaths = new ArrayList<>();
            scan.run(enumerate -> {
                for (MemorySegment entry = udev_enumerate_get_list_entry(enumerate);
                        entry.address() != 0;
                        entry = udev_list_entry_get_next(entry)) {
                    syspaths.add(udev_list_entry_get_name(entry).getString(0));
                }
            });
            return syspaths.iterator();
        }
    }

    private @Nullable Device nextDevice(Iterator<String> syspaths) {
        Device device = null;
        while (device == null && syspaths.hasNext()) {
            device = handle.<@Nullable Device>use(udev -> Device.read(udev, syspaths.next()));
        }
        return device;
    }

    /** The {@code struct udev *}, for the raw layer. It is valid until this is closed. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}
