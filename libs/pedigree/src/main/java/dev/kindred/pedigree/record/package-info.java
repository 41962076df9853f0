/** Reads what one record says of one relative. */
package dev.kindred.pedigree.record;
