/** Code systems and value sets, with {@code $expand} and {@code $validate-code}. */
package dev.kindred.fhir.terminology;
