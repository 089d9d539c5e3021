/** bindings-systemd/src/main/java/dev/spelunk/systemd */
module dev.spelunk.systemd {
    requires transitive dev.spelunk.libc;
    requires static org.jspecify;

    exports dev.spelunk.systemd;
    exports dev.spelunk.systemd.raw;
}
