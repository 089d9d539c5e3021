/** The kernel's older framebuffer devices. */
@NullMarked
package dev.spelunk.screen.internal.fbdev;

import org.jspecify.annotations.NullMarked;
