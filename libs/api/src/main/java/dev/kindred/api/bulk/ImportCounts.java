package dev.kindred.api.bulk;

/** How many lines of an import came to each end. Blank ones do not count. */
public record ImportCounts(long stored, long unchanged, long refused) {
  public static final ImportCounts NONE = new ImportCounts(0, 0, 0);

  public long lines() {
    return stored + unchanged + refused;
  }

  public ImportCounts and(ImportCounts other) {
    return new ImportCounts(
        stored + other.stored, unchanged + other.unchanged, refused + other.refused);
  }

  public String text() {
    return lines()
        + (lines() == 1 ? " line: " : " lines: ")
        + stored
        + " stored, "
        + unchanged
        + " unchanged, "
        + refused
        + " refused";
  }
}
