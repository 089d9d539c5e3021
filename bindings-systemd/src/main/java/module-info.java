/** libsystemd: the journal, what a service tells its manager, logins, D-Bus calls and units. */
module dev.spelunk.systemd {
    requires transitive dev.spelunk.libc;
    requires transitive java.logging;
    requires static org.jspecify;

    exports dev.spelunk.systemd;
    exports dev.spelunk.systemd.bus;
    exports dev.spelunk.systemd.login;
    exports dev.spelunk.systemd.raw;
    exports dev.spelunk.systemd.service;
    exports dev.spelunk.systemd.unit;
}
