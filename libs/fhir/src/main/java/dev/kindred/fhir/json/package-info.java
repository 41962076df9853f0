/** Reads and writes JSON without changing a digit or the order. */
package dev.kindred.fhir.json;
