/** Compositing with pixman. {@code java.desktop} is needed only to convert to and from {@code BufferedImage}. */
module dev.spelunk.pixman {
    requires transitive dev.spelunk.libc;
    requires static java.desktop;
    requires static org.jspecify;

    exports dev.spelunk.pixman;
    exports dev.spelunk.pixman.raw;
}
