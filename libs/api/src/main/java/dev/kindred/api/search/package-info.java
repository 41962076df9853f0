/** The search grammar, search parameters and the index values of a record. */
package dev.kindred.api.search;
