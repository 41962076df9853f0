/** A service's part in {@code $changes}. */
package dev.kindred.store.changes;
