/** libc and libm: files, sockets, polling and processes. */
module dev.spelunk.libc {
    requires transitive dev.spelunk.fun;
    requires jdk.unsupported;
    requires static org.jspecify;

    exports dev.spelunk.libc;
    exports dev.spelunk.libc.bind;
    exports dev.spelunk.libc.event;
    exports dev.spelunk.libc.fs;
    exports dev.spelunk.libc.net;
    exports dev.spelunk.libc.process;
    exports dev.spelunk.libc.raw;
    exports dev.spelunk.libc.serial;
    exports dev.spelunk.libc.system;
    exports dev.spelunk.libc.internal.call to
            dev.spelunk.udev,
            dev.spelunk.evdev,
            dev.spelunk.systemd,
            dev.spelunk.pixman;
    exports dev.spelunk.libc.internal.io to
            dev.spelunk.udev,
            dev.spelunk.evdev,
            dev.spelunk.systemd,
            dev.spelunk.pixman;
    exports dev.spelunk.libc.internal.own to
            dev.spelunk.udev,
            dev.spelunk.evdev,
            dev.spelunk.systemd,
            dev.spelunk.pixman;
    exports dev.spelunk.libc.internal.threads to
            dev.spelunk.udev,
            dev.spelunk.evdev,
            dev.spelunk.systemd,
            dev.spelunk.pixman;
    exports dev.spelunk.libc.internal.wait to
            dev.spelunk.udev,
            dev.spelunk.evdev,
            dev.spelunk.systemd,
            dev.spelunk.pixman;
}
