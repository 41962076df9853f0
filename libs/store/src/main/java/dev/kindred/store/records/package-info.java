/** The SQL that reads, finds and writes records. */
package dev.kindred.store.records;
