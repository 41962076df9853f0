package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.validation.Validator;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.fhir.xml.XmlReader;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Tells which release a record is written in, by the names and shapes of its elements. A missing
 * element or a bad value is no sign of one: some laxer release would accept most of those.
 */
public final class ReleaseGuess {
  private static final Set<String> IN_EVERY_RELEASE = Set.of("Patient", "RelatedPerson", "List");

  /** Newest first, but R4 before its rarer twin. */
  private static final List<Release> BY_LIKELIHOOD =
      List.of(
          Release.R5,
          Release.R4,
          Release.R4B,
          Release.STU3,
          Release.DSTU2,
          Release.DRAFT_0_5,
          Release.DRAFT_0_4,
          Release.DSTU1);

  /** How a record fares in one release. Its type is empty if it could not be read at all. */
  private record Fit(String type, List<Issue> errors) {
    long misshapen() {
      return errors.stream()
          .filter(
              error -> error.type() == IssueType.STRUCTURE && !ParsedResource.isAboutOrder(error))
          .count();
    }

    /** Text that is no XML at all has no element to blame. */
    boolean isBrokenXml() {
      return errors.stream().allMatch(error -> error.expression() == null);
    }

    /** It explains a misshapen element, and finds fault only where the other does too. */
    boolean improvesOn(Fit other) {
      return misshapen() < other.misshapen()
          && errors.size() < other.errors.size()
          && errors.stream().allMatch(other::covers);
    }

    private boolean covers(Issue error) {
      String path = String.valueOf(error.expression());
      return errors.stream().anyMatch(own -> path.startsWith(String.valueOf(own.expression())));
    }
  }

  private ReleaseGuess() {}

  /** Another release that the record fits better than the one it was sent as. */
  public static Optional<Release> of(ObjectNode resource, Release sentAs) {
    return best(sentAs, release -> fit(new ParsedResource(resource, List.of()), release));
  }

  /** XML has no tree without a release, so it is read in each. */
  public static Optional<Release> ofXml(byte[] xml, Release sentAs) {
    return best(
        sentAs,
        release -> {
          try {
            return fit(XmlReader.read(xml, Definitions.of(release)), release);
          } catch (Refusal unreadable) {
            return new Fit("", unreadable.issues());
          }
        });
  }

  private static Fit fit(ParsedResource reading, Release release) {
    List<Issue> issues = Validator.of(release).validate((ObjectNode) reading.tree());
    return new Fit(reading.tree().path("resourceType").asText(), reading.and(issues).faults());
  }

  private static Optional<Release> best(Release sentAs, Function<Release, Fit> fitIn) {
    Fit sent = fitIn.apply(sentAs);
    if (sent.misshapen() == 0 || sent.isBrokenXml()) {
      return Optional.empty();
    }
    Optional<Release> best = Optional.empty();
    long fewest = Long.MAX_VALUE;
    for (Release release : BY_LIKELIHOOD) {
      if (release != sentAs && fewest > 0) {
        Fit fit = fitIn.apply(release);
        boolean better = fit.improvesOn(sent) || !serves(sentAs, fit.type());
        if (better && serves(release, fit.type()) && fit.misshapen() < fewest) {
          best = Optional.of(release);
          fewest = fit.misshapen();
        }
      }
    }
    return best;
  }

  private static boolean serves(Release release, String type) {
    boolean hasWholeFamilies = release.isOlderThan(Release.DRAFT_0_5);
    return switch (type) {
      case "FamilyHistory" -> hasWholeFamilies;
      case "FamilyMemberHistory" -> !hasWholeFamilies;
      case "Bundle" -> !release.isOlderThan(Release.DSTU2);
      case "SearchParameter", "StructureDefinition", "ValueSet", "CodeSystem" ->
          !release.isOlderThan(Release.R4);
      default -> IN_EVERY_RELEASE.contains(type);
    };
  }
}
