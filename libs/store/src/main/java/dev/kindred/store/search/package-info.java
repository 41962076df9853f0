/** The search of one type. */
package dev.kindred.store.search;
