/** Keeps subscriptions and the numbers of their events, and says which gateway delivers each. */
@NullMarked
package dev.kindred.fmh.subscription;

import org.jspecify.annotations.NullMarked;
