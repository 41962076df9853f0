package dev.kindred.api.internal;

/** The {@link InternalRoutes} of exports and imports. Each takes a POST, and is safe to repeat. */
public final class BulkRoutes {

  public static final String EXPORT_START = "/internal/export/start";
  public static final String EXPORT_STATE = "/internal/export/state";
  public static final String EXPORT_PIECE = "/internal/export/piece";
  public static final String EXPORT_CANCEL = "/internal/export/cancel";

  public static final String IMPORT_BATCH = "/internal/import/batch";

  public static final String INGEST_BATCH = "/internal/ingest/batch";

  /** Drops some of what a dry run has noted; the reply is empty once nothing is left. */
  public static final String IMPORT_FORGET = "/internal/import/forget";

  /** Takes an import's state, and the lines that it has newly refused. */
  public static final String IMPORT_NOTE = "/internal/import/note";

  public static final String IMPORT_STATE = "/internal/import/state";
  public static final String IMPORT_LIST = "/internal/import/list";
  public static final String IMPORT_PIECE = "/internal/import/piece";

  private BulkRoutes() {}
}
