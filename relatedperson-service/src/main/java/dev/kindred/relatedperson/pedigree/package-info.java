/** This service's part of {@code $pedigree}. */
package dev.kindred.relatedperson.pedigree;
