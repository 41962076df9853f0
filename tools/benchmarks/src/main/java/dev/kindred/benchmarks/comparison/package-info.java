/** Measures Kindred beside HAPI FHIR and pgbench. */
package dev.kindred.benchmarks.comparison;
