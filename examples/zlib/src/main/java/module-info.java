/** Reads gzip files through zlib. */
module dev.spelunk.zlib {
    requires dev.spelunk.libc;
    requires static org.jspecify;
}
