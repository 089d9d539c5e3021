/** What the tests share: stock tools as judges, namespaces and guests. */
@NullMarked
package dev.spelunk.rigs;

import org.jspecify.annotations.NullMarked;
