/** HAPI FHIR's JPA server, as the benchmark runs it. */
package dev.kindred.peer;
