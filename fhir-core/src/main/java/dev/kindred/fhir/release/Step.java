package dev.kindred.fhir.release;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;

/** The mapping between two neighbouring releases. The steps form a tree with R5 at its root. */
final class Step {
  /** R4 and R4B both lie one step from R5, so that neither pays for the other. */
  static final List<Step> ALL =
      List.of(
          new Step(Release.R5, Release.R4B, R4Table.ROWS),
          new Step(Release.R5, Release.R4, R4Table.ROWS),
          new Step(Release.R4, Release.STU3, Stu3Table.ROWS),
          new Step(Release.STU3, Release.DSTU2, Dstu2Table.ROWS),
          new Step(
              Release.DSTU2, Release.DRAFT_0_5, LooseTimes.after(Draft05Table.ROWS, Release.DSTU2)),
          new Step(Release.DRAFT_0_5, Release.DRAFT_0_4, Draft04Table.ROWS),
          new Step(
              Release.DRAFT_0_4,
              Release.DSTU1,
              LooseTimes.after(Dstu1Table.ROWS, Release.DRAFT_0_4)));

  private final Release newer;
  private final Release older;
  private final List<Row> rows;
  private final Direction down;
  private final Direction up;

  Step(Release newer, Release older, List<Row> rows) {
    this.newer = newer;
    this.older = older;
    this.rows = rows;
    down = new Direction(newer, older, rows);
    up = new Direction(older, newer, rows);
  }

  Release newer() {
    return newer;
  }

  Release older() {
    return older;
  }

  List<Row> rows() {
    return rows;
  }

  /** Whether this value of a modifier says only what a reader assumes anyway. */
  static boolean isOrdinary(String path, String value) {
    return ALL.stream()
        .flatMap(step -> step.up.rows(Row.Ordinary.class))
        .anyMatch(row -> row.path().equals(path) && row.values().contains(value));
  }

  static Direction between(Release from, Release to) {
    return from.isOlderThan(to) ? above(from).up : above(to).down;
  }

  /** Where the way from one release to the other turns from up to down. */
  static Release commonNewer(Release one, Release other) {
    if (one == other) {
      return one;
    }
    return one.isOlderThan(other)
        ? commonNewer(above(one).newer, other)
        : commonNewer(one, above(other).newer);
  }

  static List<Direction> upwards(Release from, Release to) {
    List<Direction> route = new ArrayList<>();
    for (Release at = from; at != to; at = above(at).newer) {
      route.add(above(at).up);
    }
    return route;
  }

  static List<Direction> downwards(Release from, Release to) {
    List<Direction> route = new ArrayList<>();
    for (Release at = to; at != from; at = above(at).newer) {
      route.add(0, above(at).down);
    }
    return route;
  }

  private static Step above(Release release) {
    for (Step step : ALL) {
      if (step.older == release) {
        return step;
      }
    }
    throw Refusal.of(
        400, IssueType.NOT_SUPPORTED, "there is no conversion for " + release.displayName());
  }
}
