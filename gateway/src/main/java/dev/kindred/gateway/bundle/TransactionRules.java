package dev.kindred.gateway.bundle;

import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a transaction must be like before any of it is sent to a service. */
final class TransactionRules {
  private TransactionRules() {}

  /** Its entries, or one refusal with the faults of all. */
  static List<RequestBundle.ValidEntry> checked(RequestBundle bundle) {
    List<RequestBundle.ValidEntry> entries = new ArrayList<>();
    List<Refusal> refusals = new ArrayList<>();
    Set<String> fullUrls = new HashSet<>();
    for (RequestBundle.Entry each : bundle.entries()) {
      if (each instanceof RequestBundle.ValidEntry valid) {
        entries.add(valid);
        fault(valid, fullUrls)
            .ifPresent(
                text ->
                    refusals.add(valid.entry().placed(Refusal.of(400, IssueType.INVALID, text))));
      } else {
        refusals.add(((RequestBundle.InvalidEntry) each).refusal());
      }
    }
    if (!refusals.isEmpty()) {
      throw Refusal.ofAll(refusals);
    }
    return entries;
  }

  private static Optional<String> fault(RequestBundle.ValidEntry valid, Set<String> fullUrls) {
    EntryRequest entry = valid.entry();
    if (!entry.interaction().isSafe() && !entry.interaction().isOnType()) {
      return Optional.of(
          "only "
              + String.join(", ", StoredType.names())
              + " can be written in a transaction; send this entry alone or in a batch");
    }
    if (entry.fullUrl() != null
        && !entry.interaction().isSafe()
        && !fullUrls.add(entry.fullUrl())) {
      return Optional.of(
          "an earlier entry has the same fullUrl, " + Issue.quote(entry.fullUrl()) + " (bdl-7)");
    }
    return danglingLink(valid);
  }

  /** What is wrong with an entry that refers to a urn:uuid which nobody could ever resolve. */
  static Optional<String> danglingLink(RequestBundle.ValidEntry valid) {
    return valid.links().dangling().stream()
        .findFirst()
        .map(
            link ->
                "no entry has the fullUrl "
                    + Issue.quote(link)
                    + " and stores a record, but this entry refers to it");
  }

  /** Whether the entry runs within the services' database transactions. */
  static boolean runsInside(EntryRequest entry) {
    return !entry.interaction().isSafe()
        || entry.interaction() == Interaction.READ
        || entry.interaction() == Interaction.VREAD;
  }
}
