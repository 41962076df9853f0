/** The history of a record or a type. */
package dev.kindred.store.history;
