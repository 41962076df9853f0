/** Merges the history of all types. */
package dev.kindred.gateway.history;
