/** A service's part in {@code $export} and {@code $import}. */
package dev.kindred.store.bulk;
