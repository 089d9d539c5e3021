/** Files by name: links, permissions, extended attributes, patterns, mounts and memory mappings. */
@NullMarked
package dev.spelunk.libc.fs;

import org.jspecify.annotations.NullMarked;
