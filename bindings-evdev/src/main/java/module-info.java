/** libevdev: input devices, recordings and virtual devices. */
module dev.spelunk.evdev {
    requires transitive dev.spelunk.libc;
    requires static org.jspecify;
    requires static org.yaml.snakeyaml;

    exports dev.spelunk.evdev;
    exports dev.spelunk.evdev.raw;
}
