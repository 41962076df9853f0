/** A service's part in {@code $ingest}. */
package dev.kindred.store.ingest;
