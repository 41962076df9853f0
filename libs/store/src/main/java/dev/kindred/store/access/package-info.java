/** Turns a token into the bound that SQL applies, and guards the internal routes. */
package dev.kindred.store.access;
