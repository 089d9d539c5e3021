/** Graphics cards, through libdrm. */
@NullMarked
package dev.spelunk.screen.internal.drm;

import org.jspecify.annotations.NullMarked;
