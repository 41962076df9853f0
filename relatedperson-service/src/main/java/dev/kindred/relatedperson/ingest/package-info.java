/** This service's own rules for an ingest: which stored Patient a source's Patient is. */
package dev.kindred.relatedperson.ingest;
