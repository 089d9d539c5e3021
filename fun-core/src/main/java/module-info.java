/** Lazy sequences, functions and queries. No native code, and no dependency at run time. */
module dev.spelunk.fun {
    requires static org.jspecify;

    exports dev.spelunk.fun;
    exports dev.spelunk.fun.data;
    exports dev.spelunk.fun.function;
    exports dev.spelunk.fun.text;
    exports dev.spelunk.fun.internal.query to
            dev.spelunk.libc,
            dev.spelunk.udev,
            dev.spelunk.evdev,
            dev.spelunk.systemd;
}
