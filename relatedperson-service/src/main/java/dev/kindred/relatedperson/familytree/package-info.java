/** {@code $family-tree}: finds and draws the people around a patient. */
package dev.kindred.relatedperson.familytree;
