package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of the API that the releases before DSTU2 have: create, read, update and search. */
public final class EarlyApi {
  private static final Set<Interaction> OF_FAMILY_HISTORY =
      EnumSet.of(
          Interaction.CREATE,
          Interaction.READ,
          Interaction.VREAD,
          Interaction.UPDATE,
          Interaction.SEARCH_TYPE,
          Interaction.SEARCH_TYPE_BY_POST);
  private static final Set<Interaction> OF_SERVER =
      EnumSet.of(Interaction.CAPABILITIES, Interaction.CONVERT);
  private static final Pattern VERSION_URL = Pattern.compile(".*/([^/]+)/_history/([^/]+)");

  private EarlyApi() {}

  public static boolean covers(Release release) {
    return release.isOlderThan(Release.DSTU2);
  }

  /** Topics are backported no further than R4. */
  public static boolean hasSubscriptions(Release release) {
    return !release.isOlderThan(Release.R4);
  }

  /** The route of a request at a base, with the ways to ask that only older releases have. */
  public static Route route(@Nullable Release base, String method, String encodedPath) {
    if (base != null
        && base.isOlderThan(Release.R4)
        && encodedPath.length() <= 1
        && method.equals("OPTIONS")) {
      return Route.of("GET", "metadata");
    }
    boolean searchesByGet = base == Release.DSTU1 && method.equals("GET");
    return Route.ofRequest(
        method, searchesByGet ? encodedPath.replaceFirst("/_search$", "") : encodedPath);
  }

  /** Refuses what the releases of an exchange do not have, and says where it is to be had. */
  public static void require(Route route, Query query, Releases releases) {
    boolean early = covers(releases.request()) || covers(releases.reply());
    if (route.interaction().isOnSubscriptions()
        && !(hasSubscriptions(releases.request()) && hasSubscriptions(releases.reply()))) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "Subscription is served from R4 on; use /fhir/Subscription or /fhir/r4/Subscription");
    }
    Optional<Refusal> unserved = unservedType(route, releases);
    if (unserved.isPresent()) {
      throw unserved.get();
    }
    if (route.isFamilyHistory()) {
      requireNoLinks(route, query);
    }
    if (!early || OF_SERVER.contains(route.interaction())) {
      return;
    }
    Release release = covers(releases.reply()) ? releases.reply() : releases.request();
    Interaction interaction = route.interaction();
    if (!OF_FAMILY_HISTORY.contains(interaction)
        && (interaction != Interaction.CONDITIONAL_UPDATE || route.isFamilyHistory())) {
      throw unsupported(route, release);
    }

    if (release == Release.DSTU1 || route.isFamilyHistory()) {
      requireWhole(query);
    }
    if (FamilyHistoryHead.existsIn(release)
        && query.parameters().stream().anyMatch(EarlyApi::mayIncludeMembers)) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          "_include",
          "FHIR "
              + release.displayName()
              + " has no FamilyMemberHistory to include; allowed: an include such as RelatedPerson:patient");
    }
  }

  private static boolean mayIncludeMembers(Query.Parameter given) {
    return given.name().matches("_(rev)?include(:.*)?")
        && Stream.of(given.value().split(",", -1))
            .anyMatch(
                value ->
                    value.matches("\\*|(List|Family\\w*History)\\b.*")
                        && !value.matches("List[:.](subject|patient)"));
  }

  /** The refusal of a create or an update whose type the release lacks, if this is one. */
  public static Optional<Refusal> misplacedRecord(Route route, Releases releases) {
    return route.interaction() == Interaction.CREATE || route.interaction() == Interaction.UPDATE
        ? unservedType(route, releases)
        : Optional.empty();
  }

  private static Optional<Refusal> unservedType(Route route, Releases releases) {
    if (route.isFamilyHistory()
        && (!FamilyHistoryHead.existsIn(releases.request())
            || releases.request() != releases.reply())) {
      return Optional.of(
          Refusal.of(
              404,
              IssueType.NOT_SUPPORTED,
              "FamilyHistory is served at /fhir/0.4.0 and /fhir/dstu1, in that release alone. In later"
                  + " ones it is a List of the same id, with a FamilyMemberHistory for each relative"));
    }
    Release release =
        FamilyHistoryHead.existsIn(releases.reply()) ? releases.reply() : releases.request();
    if (FamilyHistoryHead.existsIn(release)
        && route.interaction().isOnType()
        && route.type() == StoredType.FAMILY_MEMBER_HISTORY) {
      return Optional.of(
          Refusal.of(
              404,
              IssueType.NOT_SUPPORTED,
              ("FHIR %s has no FamilyMemberHistory; use /fhir%s/FamilyHistory, which holds all"
                      + " relatives, or a later release such as /fhir/0.5.0 or /fhir")
                  .formatted(release.displayName(), Releases.path(release))));
    }
    return Optional.empty();
  }

  private static void requireNoLinks(Route route, Query query) {
    for (Query.Parameter given : query.parameters()) {
      if (given.name().matches(".*\\..*|_(has|list|include|revinclude)(:.*)?")) {
        throw Refusal.ofParameter(
            IssueType.NOT_SUPPORTED,
            given.name(),
            "a "
                + route.interaction().code()
                + " of FamilyHistory takes no chain and no include; search List at /fhir");
      }
    }
  }

  /** There is no tag here to mark a part, which a client might then write back as the whole. */
  private static void requireWhole(Query query) {
    if (!query.all("_elements").isEmpty()) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED, "_elements", "this type comes only whole in this release");
    }
    for (String summary : query.all("_summary")) {
      if (!summary.equals("false") && !summary.equals("count")) {
        throw Refusal.invalid("_summary", summary, "false, count");
      }
    }
  }

  private static Refusal unsupported(Route route, Release release) {
    Interaction interaction = route.interaction();
    String text =
        "%s is not supported in FHIR %s; allowed: create, read, update and search of one type. The same records have it at /fhir%s"
            .formatted(
                interaction.isOnDefinitions()
                    ? "Working with definitions"
                    : Issue.quote(interaction.code()),
                release.displayName(),
                route.isFamilyHistory() ? ", as List and FamilyMemberHistory" : "");
    if (!interaction.isOnType() || interaction.isSafe()) {
      return Refusal.of(404, IssueType.NOT_SUPPORTED, text);
    }
    return Refusal.of(405, IssueType.NOT_SUPPORTED, text)
        .withHeader("Allow", interaction.isOnInstance() ? "GET, HEAD, PUT" : "GET, HEAD, POST");
  }

  /** Before {@code If-Match}, an update named the version that it replaces in this header. */
  public static void takeContentLocation(
      Route route, Releases releases, @Nullable String location, Map<String, String> headers) {
    if (location == null
        || route.interaction() != Interaction.UPDATE
        || !covers(releases.request())
        || !location.contains("_history")) {
      return;
    }
    Matcher url = VERSION_URL.matcher(location.strip());
    if (!url.matches() || !url.group(1).equals(route.id())) {
      throw Refusal.invalid("Content-Location", location, "the URL of a version of this record");
    }
    headers.putIfAbsent("If-Match", "W/\"" + url.group(2) + "\"");
  }
}
