/** Checks a narrative's XHTML. */
package dev.kindred.fhir.narrative;
