/** Compiles profiles, and validates and redacts by them. */
package dev.kindred.fhir.profile;
