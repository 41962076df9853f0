/** Merges the services' parts of {@code $changes}. */
package dev.kindred.gateway.changes;
