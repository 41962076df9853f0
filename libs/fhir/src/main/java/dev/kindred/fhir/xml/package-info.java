/** Reads and writes FHIR XML as the JSON tree. */
package dev.kindred.fhir.xml;
