/** Reads the operator's FHIR packages. */
package dev.kindred.store.userdefinitions.packages;
