/** bindings-evdev/src/main/java/dev/spelunk/evdev */
module dev.spelunk.evdev {
    requires transitive dev.spelunk.libc;
    requires static org.jspecify;

    exports dev.spelunk.evdev;
    exports dev.spelunk.evdev.raw;
}
