/** The entries of a batch or a transaction, and the links between them. */
package dev.kindred.api.bundle;
