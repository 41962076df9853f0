/** Converts resources between FHIR releases. */
package dev.kindred.fhir.release;
