package dev.kindred.fhir.release;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.List;

/** The mapping between two neighbouring releases. The steps form a tree with R5 at its root. */
final class ReleaseStep {
  /** R4 and R4B both lie one step from R5, so that neither pays for the other. */
  static final List<ReleaseStep> ALL =
      List.of(
          new ReleaseStep(Release.R5, Release.R4B, R4Table.ROWS),
          new ReleaseStep(Release.R5, Release.R4, R4Table.ROWS),
          new ReleaseStep(Release.R4, Release.STU3, Stu3Table.ROWS),
          new ReleaseStep(Release.STU3, Release.DSTU2, Dstu2Table.ROWS),
          new ReleaseStep(
              Release.DSTU2, Release.DRAFT_0_5, LooseTimes.after(Draft05Table.ROWS, Release.DSTU2)),
          new ReleaseStep(Release.DRAFT_0_5, Release.DRAFT_0_4, Draft04Table.ROWS),
          new ReleaseStep(
              Release.DRAFT_0_4,
              Release.DSTU1,
              LooseTimes.after(Dstu1Table.ROWS, Release.DRAFT_0_4)));

  private final Release newer;
  private final Release older;
  private final List<MappingRow> rows;
  private final StepDirection down;
  private final StepDirection up;

  ReleaseStep(Release newer, Release older, List<MappingRow> rows) {
    this.newer = newer;
    this.older = older;
    this.rows = rows;
    down = new StepDirection(newer, older, rows);
    up = new StepDirection(older, newer, rows);
  }

  Release newer() {
    return newer;
  }

  Release older() {
    return older;
  }

  List<MappingRow> rows() {
    return rows;
  }

  /** Whether this value of a modifier says only what a reader assumes anyway. */
  static boolean isOrdinary(String path, String value) {
    return ALL.stream()
        .flatMap(step -> step.up.rows(MappingRow.Ordinary.class))
        .anyMatch(row -> row.path().equals(path) && row.values().contains(value));
  }

  static StepDirection between(Release from, Release to) {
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

  static List<StepDirection> upwards(Release from, Release to) {
    List<StepDirection> route = new ArrayList<>();
    for (Release at = from; at != to; at = above(at).newer) {
      route.add(above(at).up);
    }
    return route;
  }

  static List<StepDirection> downwards(Release from, Release to) {
    List<StepDirection> route = new ArrayList<>();
    for (Release at = to; at != from; at = above(at).newer) {
      route.add(0, above(at).down);
    }
    return route;
  }

  private static ReleaseStep above(Release release) {
    for (ReleaseStep step : ALL) {
      if (step.older == release) {
        return step;
      }
    }
    throw Refusal.of(
        400, IssueType.NOT_SUPPORTED, "there is no conversion for " + release.displayName());
  }
}
