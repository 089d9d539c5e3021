/** libudev: devices as a database, with hotplug. */
@NullMarked
package dev.spelunk.udev;

import org.jspecify.annotations.NullMarked;
