/**
 * {@code $ingest}: reads other systems' Bundles and NDJSON, and gives their records ids and links
 * here.
 */
package dev.kindred.gateway.ingest;
