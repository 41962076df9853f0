/** This service's own rules for a merge: who is meant, and what becomes of the two Patients. */
package dev.kindred.relatedperson.merge;
