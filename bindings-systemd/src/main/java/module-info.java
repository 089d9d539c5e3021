/** libsystemd: the journal, what a service tells its manager, logins, D-Bus and units. */
module dev.spelunk.systemd {
    requires transitive dev.spelunk.libc;
    requires transitive java.logging;
    requires static ch.qos.logback.classic;
    requires static ch.qos.logback.core;
    requires static com.fasterxml.jackson.core;
    requires static org.apache.logging.log4j.core;
    requires static org.jspecify;
    requires static org.slf4j;

    exports dev.spelunk.systemd;
    exports dev.spelunk.systemd.bus;
    exports dev.spelunk.systemd.log4j;
    exports dev.spelunk.systemd.logback;
    exports dev.spelunk.systemd.login;
    exports dev.spelunk.systemd.raw;
    exports dev.spelunk.systemd.service;
    exports dev.spelunk.systemd.unit;
}
