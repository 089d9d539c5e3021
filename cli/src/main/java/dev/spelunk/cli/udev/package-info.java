/** The devices, lsblk and monitor commands. */
@NullMarked
package dev.spelunk.cli.udev;

import org.jspecify.annotations.NullMarked;
