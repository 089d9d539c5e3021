/** Generates a module's raw layer: with jextract where it is installed, else with a stand-in built on castxml. */
@NullMarked
package dev.spelunk.generator;

import org.jspecify.annotations.NullMarked;
