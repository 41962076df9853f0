/** The parameters and the cursor of {@code $changes}. */
package dev.kindred.api.changes;
