package dev.kindred.benchmarks.report;

import dev.kindred.benchmarks.harness.CommandLine;
import java.util.List;

/** Who is compared. */
public enum ContenderKind {
  PEER,
  JVM,
  NATIVE;

  public static final List<ContenderKind> BUILDS = List.of(JVM, NATIVE);

  /** The ways in which a build runs. The peer is always plain. */
  public enum Variant {
    PLAIN,
    DIRECT,
    AUTH,
    AUDIT,
    LARGE
  }

  /** Its name in results. */
  public String as(Variant variant) {
    return CommandLine.word(this)
        + (variant == Variant.PLAIN ? "" : "-" + CommandLine.word(variant));
  }

  public String plain() {
    return as(Variant.PLAIN);
  }

  String label() {
    return this == JVM ? "JVM" : plain();
  }
}
