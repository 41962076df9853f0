/** The read and vread interactions. */
package dev.kindred.store.read;
