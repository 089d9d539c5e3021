/** Compositing with pixman. {@code java.desktop} is needed only for the JDK's shapes, fonts, images and file formats. */
module dev.spelunk.pixman {
    requires transitive dev.spelunk.libc;
    requires static java.desktop;
    requires static org.jspecify;

    exports dev.spelunk.pixman;
    exports dev.spelunk.pixman.raw;
}
