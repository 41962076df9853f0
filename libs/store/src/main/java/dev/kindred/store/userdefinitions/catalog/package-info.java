/** Holds the definitions that are in force, by generation. */
package dev.kindred.store.userdefinitions.catalog;
