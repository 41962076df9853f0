/** A service's part in {@code $merge} and {@code $unmerge}, and in the matches of an ingest. */
package dev.kindred.store.merge;
