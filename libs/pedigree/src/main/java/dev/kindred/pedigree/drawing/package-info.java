/** Lays a pedigree out and draws it as SVG. */
package dev.kindred.pedigree.drawing;
