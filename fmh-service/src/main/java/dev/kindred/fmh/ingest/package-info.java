/** This service's own rules for an ingest: a patient's Conditions become their own history. */
package dev.kindred.fmh.ingest;
