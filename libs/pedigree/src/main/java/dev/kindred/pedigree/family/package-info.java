/** Relates the people of a family, and works out their kinship. */
package dev.kindred.pedigree.family;
