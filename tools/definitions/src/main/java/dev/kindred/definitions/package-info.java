/** Cuts what Kindred needs out of HL7's packages at build time. */
package dev.kindred.definitions;
