/** Validates a resource against its release's base definitions. */
package dev.kindred.fhir.validation;
