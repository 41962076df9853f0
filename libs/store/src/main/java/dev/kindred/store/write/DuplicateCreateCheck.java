package dev.kindred.store.write;

import dev.kindred.api.search.NameSelection;
import dev.kindred.api.search.Search;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Concurrently;
import dev.kindred.store.access.Caller;
import dev.kindred.store.records.RecordSelector;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Catches a conditional entry that created a record although an earlier entry of its transaction
 * stored a match. Its search ran before anything was written, and so could not see that one.
 */
final class DuplicateCreateCheck {
  private static final Comparator<WriteStep> RUN_ORDER =
      Comparator.<WriteStep>comparingInt(step -> step.entry().interaction().processingOrder())
          .thenComparingInt(step -> step.entry().index());

  private DuplicateCreateCheck() {}

  /** Runs after the writes; {@code unmatched} are the steps whose search found nothing. */
  static Uni<Void> refuse(
      Session session, Caller caller, List<WriteStep> steps, Map<WriteStep, Search> unmatched) {
    if (unmatched.isEmpty() || steps.size() == 1) {
      return Uni.createFrom().voidItem();
    }
    Map<String, WriteStep> writers =
        steps.stream()
            .filter(WriteStep::writes)
            .collect(Collectors.toMap(step -> step.name().reference(), step -> step));
    NameSelection self = new NameSelection(NameSelection.SELF, Set.of());
    return Concurrently.inTurn(
            List.copyOf(unmatched.entrySet()),
            creator ->
                RecordSelector.select(session, caller, creator.getValue(), self)
                    .invoke(matches -> requireNoneEarlier(creator.getKey(), matches, writers)))
        .replaceWithVoid();
  }

  private static void requireNoneEarlier(
      WriteStep creator, List<String> matches, Map<String, WriteStep> writers) {
    for (String match : matches) {
      WriteStep other = writers.get(match);
      if (other != null && RUN_ORDER.compare(other, creator) < 0) {
        String text =
            "its search matches what Bundle.entry["
                + other.entry().index()
                + "] stores, so the record would be stored twice; give both entries the same search, or drop one";
        throw creator.entry().placed(Refusal.of(412, IssueType.DUPLICATE, text));
      }
    }
  }
}
