/** SQL over any query, on the system's SQLite. */
module dev.spelunk.sql {
    requires transitive dev.spelunk.libc;
    requires static org.jspecify;

    exports dev.spelunk.sql;
}
