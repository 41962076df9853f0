/** Reads a family's records for the operations on it. */
package dev.kindred.store.family;
