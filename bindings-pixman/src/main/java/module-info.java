/** bindings-pixman/src/main/java/dev/spelunk/pixman */
module dev.spelunk.pixman {
    requires transitive dev.spelunk.libc;
    requires static java.desktop;
    requires static org.jspecify;

    exports dev.spelunk.pixman;
    exports dev.spelunk.pixman.raw;
}
