package dev.kindred.api.rest;

import dev.kindred.api.access.Grant;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request, free of its transport.
 *
 * @param query the URL's parameters, and those of the form of a search by POST
 * @param headers those of {@link #HEADERS} that the client sent
 * @param base the public base URL that the client used, such as {@code …/fhir/r4}, for links only:
 *     a client can choose it
 * @param budget for users' expressions; the requests that derive from this one share it
 */
public record FhirRequest(
    Route route,
    Query query,
    Map<String, String> headers,
    byte[] body,
    String base,
    Releases releases,
    Grant grant,
    MemoryClaim memory,
    Delivery delivery,
    Budget budget) {
  /** The headers that bear on an interaction. The gateway passes on no others of a client's. */
  public static final List<String> HEADERS =
      List.of(
          "Accept",
          "Content-Type",
          "Prefer",
          "If-Match",
          "If-None-Match",
          "If-Modified-Since",
          "If-Unmodified-Since",
          "If-None-Exist",
          "Idempotency-Key");

  public FhirRequest {
    if (releases.request().isOlderThan(Release.STU3)) {
      query = query.withSortRespelt();
    }
  }

  /** What stops the work for this request: nothing does, unless it only reads. */
  public HangUp hangUp() {
    return route.interaction().isSafe() ? delivery.hangUp() : HangUp.NEVER;
  }

  /** The same request, as a {@linkplain Delivery#isTrial trial}. */
  public FhirRequest onTrial() {
    return new FhirRequest(
        route,
        query,
        headers,
        body,
        base,
        releases,
        grant,
        memory,
        new Delivery(delivery.hangUp(), true),
        budget);
  }

  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.get(name));
  }

  public Preferences preferences() {
    return header("Prefer").map(Preferences::parse).orElse(Preferences.NONE);
  }

  public FhirRequest withQuery(Query other) {
    return new FhirRequest(
        route, other, headers, body, base, releases, grant, memory, delivery, budget);
  }

  public FhirRequest withHeader(String name, String value) {
    Map<String, String> all = new HashMap<>(headers);
    all.put(name, value);
    return new FhirRequest(
        route, query, all, body, base, releases, grant, memory, delivery, budget);
  }

  public FhirRequest withReleases(Releases others) {
    return new FhirRequest(
        route, query, headers, body, base, others, grant, memory, delivery, budget);
  }

  public FhirRequest withWarrant(@Nullable String warrant) {
    return new FhirRequest(
        route,
        query,
        headers,
        body,
        base,
        releases,
        grant.withWarrant(warrant),
        memory,
        delivery,
        budget);
  }

  public FhirRequest withMemory(MemoryClaim other) {
    return new FhirRequest(
        route, query, headers, body, base, releases, grant, other, delivery, budget);
  }

  public FhirRequest withBudget(Budget other) {
    return new FhirRequest(
        route, query, headers, body, base, releases, grant, memory, delivery, other);
  }

  /** Another request of the same client, at the same base and in the same releases. */
  public FhirRequest derived(
      Route otherRoute, Query otherQuery, Map<String, String> otherHeaders, byte[] otherBody) {
    return new FhirRequest(
        otherRoute,
        otherQuery,
        otherHeaders,
        otherBody,
        base,
        releases,
        grant,
        memory,
        delivery,
        budget);
  }

  /** The release of the body, and of the names in the query. */
  public Release release() {
    return releases.request();
  }

  public Release replyRelease() {
    return releases.reply();
  }

  /** The public base URL of a release. */
  public String baseOf(Release release) {
    return base.substring(0, base.length() - releases.basePath().length()) + Releases.path(release);
  }

  /** As {@link #requireOnlyParameters}, going by the operation's definition. */
  public Screened requireDefinedParameters() {
    return requireOnlyParameters(OperationDefinition.allowedParameters(route.interaction()));
  }

  /** Refuses a parameter that this interaction does not take, unless {@link Leniency} covers it. */
  public Screened requireOnlyParameters(Set<String> known) {
    return query.isEmpty()
        ? new Screened(query, List.of())
        : Leniency.of(this).screenNames(query, known, route.interaction().code());
  }
}
