package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.Indexability;
import dev.kindred.api.search.ParameterCompiler;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.userdefinitions.ProfileEnforcement;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.profile.ValidationResult;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;

/** Decides whether a change to users' SearchParameters leaves each one working. Thread-safe. */
public final class ParameterRules {
  public static final int MAX_PARAMETERS = 200;

  private final BuiltInParameters builtIn;

  private final Indexability indexability;

  public ParameterRules(Definitions definitions, BuiltInParameters builtIn, Clock clock) {
    this.builtIn = builtIn;

    indexability =
        new Indexability(definitions, new ParameterCompiler(definitions, LocalBases.NONE, clock));
  }

  /** Whether two resources differ only in what the server adds. */
  public static boolean saySame(ObjectNode one, ObjectNode other) {
    return content(one).equals(content(other));
  }

  private static JsonNode content(ObjectNode resource) {
    return JsonReader.readTrusted(StoredBody.of(resource));
  }

  /** Refuses one that is faulty in its release, or that breaks a loaded profile which it claims. */
  public static void requireValid(
      ObjectNode posted, Release release, ProfileEnforcement enforcement) {
    ParameterForm.requireValid(posted, release);
    if (posted.path("meta").has("profile")) {
      ValidationResult verdict =
          enforcement.checker().check(ParameterForm.withMode(posted, release), release, List.of());
      boolean claimsLoaded = verdict.unknown().size() < posted.at("/meta/profile").size();
      List<Issue> issues = verdict.issues(enforcement.policy().ofUnknown());
      if (claimsLoaded && issues.stream().anyMatch(Issue::isError)) {
        throw new Refusal(422, issues);
      }
    }
  }

  /**
   * Refuses a valid resource unless it can be in force beside the others.
   *
   * @param isNew false when it replaces a stored one
   */
  public void requireStorable(ObjectNode posted, boolean isNew, List<ObjectNode> others) {
    if (others.size() >= MAX_PARAMETERS) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The limit of "
              + MAX_PARAMETERS
              + " custom search parameters is reached; delete one first");
    }
    if (isNew && posted.path("status").asText().equals("retired")) {
      throw Refusal.ofElement(
          IssueType.BUSINESS_RULE,
          "SearchParameter.status",
          "found \"retired\", so the new parameter would do nothing; allowed: active, draft, unknown");
    }
    List<ObjectNode> all = Stream.concat(others.stream(), Stream.of(posted)).toList();
    boolean restates = builtIn.areRestatedBy(posted);
    if (restates
        && builtIn.all().stream().anyMatch(own -> own.path("url").equals(posted.path("url")))) {
      // HL7's own have bases that are not stored here, and codes that a user cannot choose.
      ParameterForm.requireNoExtras(posted);
    } else {
      ParameterForm.requireSupported(posted);
    }
    if (!restates) {
      requireFreeNames(posted, others);
      requireIndexable(posted, all);
    }
    requireCompositesWhole(others, all);
  }

  /** Refuses a deletion that would take a part from a composite. */
  public void requireDeletable(List<ObjectNode> others) {
    requireCompositesWhole(others, others);
  }

  private void requireFreeNames(ObjectNode posted, List<ObjectNode> others) {
    String code = posted.path("code").asText();
    for (StoredType type : typesOf(posted)) {
      builtIn
          .withCode(type, code)
          .or(
              () ->
                  others.stream()
                      .filter(other -> SearchCatalog.isInForce(other, type))
                      .filter(other -> other.path("code").asText().equals(code))
                      .findFirst())
          .ifPresent(
              holder -> {
                throw taken("code", Issue.quote(code) + " is taken on " + type.fhirName(), holder);
              });
    }
    for (ObjectNode holder : Stream.concat(builtIn.all().stream(), others.stream()).toList()) {
      if (posted.has("url") && holder.path("url").equals(posted.path("url"))) {
        throw taken("url", Issue.quote(posted.path("url").asText()) + " is taken", holder);
      }
    }
  }

  private Refusal taken(String element, String what, ObjectNode holder) {
    String id = holder.path("id").asText();
    String advice =
        builtIn.withId(id).isPresent()
            ? ", which is built in and is defined otherwise; choose another " + element
            : "; update that one, or choose another " + element;
    return Refusal.ofElement(
        409,
        IssueType.DUPLICATE,
        "SearchParameter." + element,
        what + " by SearchParameter/" + id + advice);
  }

  private void requireIndexable(ObjectNode definition, List<ObjectNode> all) {
    for (StoredType type : typesOf(definition)) {
      indexability.require(
          type,
          definition,
          Stream.concat(
                  builtIn.of(type).stream(),
                  all.stream().filter(each -> SearchCatalog.isInForce(each, type)))
              .toList());
    }
  }

  private void requireCompositesWhole(List<ObjectNode> others, List<ObjectNode> all) {
    for (ObjectNode other : others) {
      try {
        if (other.has("component")) {
          requireIndexable(other, all);
        }
      } catch (Refusal broken) {
        throw Refusal.of(
            409,
            IssueType.CONFLICT,
            "The change would break the composite SearchParameter/%s; change or delete that first. %s"
                .formatted(other.path("id").asText(), broken.issues().get(0).text()));
      }
    }
  }

  /** The types on which a definition adds a parameter. */
  private List<StoredType> typesOf(ObjectNode definition) {
    return Stream.of(StoredType.values())
        .filter(
            type ->
                SearchCatalog.isInForce(definition, type) && !builtIn.isRestated(type, definition))
        .toList();
  }
}
