/** {@code $convert}. */
package dev.kindred.store.convert;
