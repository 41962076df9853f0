/** Runs HL7's FHIRPath engine over the JSON tree. */
package dev.kindred.fhir.fhirpath;
