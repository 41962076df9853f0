/** The way in to building, rendering and importing a pedigree. */
package dev.kindred.pedigree;
