/** HL7's definitions of each release, compiled. */
package dev.kindred.fhir.definitions;
