/** pixman on a real display, with touch. */
module dev.spelunk.screen {
    requires transitive dev.spelunk.evdev;
    requires transitive dev.spelunk.pixman;
    requires dev.spelunk.udev;
    requires static org.jspecify;

    exports dev.spelunk.screen;
}
