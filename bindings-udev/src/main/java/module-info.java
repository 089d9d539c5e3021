/** libudev: devices as a database, with hotplug. */
module dev.spelunk.udev {
    requires transitive dev.spelunk.libc;
    requires static org.jspecify;

    exports dev.spelunk.udev;
    exports dev.spelunk.udev.raw;
}
