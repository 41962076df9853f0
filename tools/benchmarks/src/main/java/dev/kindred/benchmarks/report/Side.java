package dev.kindred.benchmarks.report;

import dev.kindred.benchmarks.harness.Arguments;
import java.util.List;

/** Who is compared. */
public enum Side {
  PEER,
  JVM,
  NATIVE;

  public static final List<Side> BUILDS = List.of(JVM, NATIVE);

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
    return Arguments.word(this) + (variant == Variant.PLAIN ? "" : "-" + Arguments.word(variant));
  }

  public String plain() {
    return as(Variant.PLAIN);
  }

  String label() {
    return this == JVM ? "JVM" : plain();
  }
}
