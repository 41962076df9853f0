/** A service's part in {@code $erase}. */
package dev.kindred.store.erase;
