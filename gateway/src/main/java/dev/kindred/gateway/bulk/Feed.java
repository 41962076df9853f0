package dev.kindred.gateway.bulk;

import dev.kindred.api.bulk.ImportOptions;
import dev.kindred.api.internal.BatchResult;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.io.InputStream;

/**
 * What an import and an ingest do differently: how a body becomes batches, and how one is stored.
 */
public interface Feed {
  /** Reads the first bytes, and so may block. */
  Lines open(InputStream body) throws IOException;

  /** What the services make of a batch's lines. */
  Uni<BatchResult> send(LineBatch batch);

  /** A body that is being read. */
  interface Lines {
    /** Adds the next line, unless there is none or it has to go in a later batch. This blocks. */
    boolean addNextTo(LineBatch batch) throws IOException;
  }

  /** Makes the feed of one request for {@code $ingest}. */
  interface OfIngest {
    Uni<Feed> of(BulkCalls calls, ImportOptions options, boolean gzipEncoded);
  }
}
