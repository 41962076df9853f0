/** {@code $pedigree}: draws, exports and imports a biological family. */
package dev.kindred.fmh.pedigree;
