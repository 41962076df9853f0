/** Bounds the time and memory that users' expressions take. */
package dev.kindred.fhir.budget;
