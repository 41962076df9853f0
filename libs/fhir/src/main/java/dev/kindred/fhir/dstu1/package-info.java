/** Converts between the FamilyHistory of DSTU1 and a List with its members. */
package dev.kindred.fhir.dstu1;
