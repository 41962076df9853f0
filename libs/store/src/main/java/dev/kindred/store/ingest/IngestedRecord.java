package dev.kindred.store.ingest;

import dev.kindred.api.ingest.IngestLine;
import dev.kindred.store.records.Write;

/**
 * A valid record of an ingest, or a deletion.
 *
 * @param line of its resource, only what identifies a Patient is left
 */
public record IngestedRecord(IngestLine line, Write write) {}
