/** Reads and writes the FamilyHistory of DSTU1 and 0.4.0, as a List and its members. */
package dev.kindred.fmh.dstu1;
