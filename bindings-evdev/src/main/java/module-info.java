/** libevdev: input devices, recordings and virtual devices. */
module dev.spelunk.evdev {
    requires transitive dev.spelunk.libc;
    requires static org.jspecify;

    exports dev.spelunk.evdev;
    exports dev.spelunk.evdev.raw;
}
