/** Applies {@code $validate} and {@code $redact} to posted and stored records. */
package dev.kindred.store.validate;
