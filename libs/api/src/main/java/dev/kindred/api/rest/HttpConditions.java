package dev.kindred.api.rest;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Timestamps;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request's conditional headers, and their evaluation (RFC 9110, section 13). */
public final class HttpConditions {
  private static final Pattern VERSION = Pattern.compile("[1-9]\\d{0,17}");
  private static final String REDO = "; read it again and redo the change";

  private final boolean isRead;
  private final @Nullable EntityTags match;
  private final @Nullable EntityTags noneMatch;
  private final @Nullable Instant unmodifiedSince;
  private final @Nullable Instant modifiedSince;

  private HttpConditions(boolean isRead, Function<String, Optional<String>> headers) {
    this.isRead = isRead;
    match = headers.apply("If-Match").map(text -> tags("If-Match", text)).orElse(null);
    // A read loses nothing by being answered in full.
    noneMatch =
        headers
            .apply("If-None-Match")
            .map(
                text ->
                    isRead
                        ? EntityTags.parse(text).orElse(EntityTags.NONE)
                        : tags("If-None-Match", text))
            .orElse(null);
    // The RFC has a server ignore a date beside the tags of its kind, and one that it cannot read.
    unmodifiedSince =
        match != null
            ? null
            : headers.apply("If-Unmodified-Since").flatMap(HttpDates::parse).orElse(null);
    modifiedSince =
        noneMatch != null || !isRead
            ? null
            : headers.apply("If-Modified-Since").flatMap(HttpDates::parse).orElse(null);
  }

  public static HttpConditions of(FhirRequest request) {
    return new HttpConditions(
        request.route().interaction().method().equals("GET"), request::header);
  }

  /** Those of a GET outside the FHIR API. */
  public static HttpConditions ofRead(Function<String, Optional<String>> headers) {
    return new HttpConditions(true, headers);
  }

  private static EntityTags tags(String header, String text) {
    return EntityTags.parse(text)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    header, text, "version tags such as W/\"3\", separated by commas, or *"));
  }

  /** Whether the client says which version it means to replace. */
  public boolean namesVersion() {
    return match != null && !match.isAny();
  }

  /** Refuses with 412 unless the request may go on. */
  public void require(String name, TargetState state) {
    Optional<String> fault = fault(name, state);
    if (fault.isPresent()) {
      throw Refusal.of(412, IssueType.CONFLICT, fault.get());
    }
  }

  /** Whether a read is a 304. It may be refused instead, as by {@link #require}. */
  public boolean isUnchanged(String name, TargetState state) {
    require(name, state);
    return noneMatch != null
        ? noneMatch.match(state)
        : modifiedSince != null && state.modified() != null && !isAfter(state, modifiedSince);
  }

  /** A read's reply, or the 304 or 412 that its own headers call for. */
  public FhirReply applyTo(FhirReply reply) {
    boolean isEmpty =
        match == null && noneMatch == null && unmodifiedSince == null && modifiedSince == null;
    if (isEmpty
        || reply.status() != 200
        || !isUnchanged("what the URL names", TargetState.of(reply))) {
      return reply;
    }
    Map<String, String> headers = new HashMap<>(reply.headers());
    headers.keySet().removeAll(List.of("Content-Type", "Content-Encoding"));
    return new FhirReply(304, headers, new byte[0]);
  }

  private Optional<String> fault(String name, TargetState state) {
    if (match != null && !match.match(state)) {
      return Optional.of(
          match.isAny()
              ? "If-Match: * expects a record, but " + name + " does not exist"
              : "If-Match expects version %s, but %s%s"
                  .formatted(
                      shown(match),
                      state.describe(name),
                      state.version() == null || isRead ? "" : REDO));
    }
    if (unmodifiedSince != null && isAfter(state, unmodifiedSince)) {
      return Optional.of(
          "If-Unmodified-Since expects no change after %s, but %s, which is later%s"
              .formatted(
                  Timestamps.httpDate(unmodifiedSince), state.describe(name), isRead ? "" : REDO));
    }
    if (!isRead && noneMatch != null && state.exists() && noneMatch.match(state)) {
      return Optional.of(
          (noneMatch.isAny()
                  ? "If-None-Match: * expects no record"
                  : "If-None-Match expects another version")
              + ", but "
              + state.describe(name));
    }
    return Optional.empty();
  }

  private static String shown(EntityTags expected) {
    String text = String.join(" or ", expected.tags());
    return text.matches("[\\w. ]{1,80}") ? text : Issue.quote(text);
  }

  /** An HTTP date has whole seconds. */
  private static boolean isAfter(TargetState state, Instant date) {
    return state.modified() != null && state.modified().getEpochSecond() > date.getEpochSecond();
  }

  /** The same demand, if the store can check it within its write and need not look first. */
  public Optional<Precondition> asPrecondition() {
    if (unmodifiedSince != null || (match != null && noneMatch != null)) {
      return Optional.empty();
    }
    if (match == null) {
      return noneMatch == null
          ? Optional.of(Precondition.NONE)
          : noneMatch.isAny() ? Optional.of(Precondition.ABSENT) : Optional.empty();
    }
    if (match.isAny()) {
      return Optional.of(Precondition.PRESENT);
    }
    return match.tags().size() == 1 && VERSION.matcher(match.tags().get(0)).matches()
        ? Optional.of(Precondition.ofVersion(Long.parseLong(match.tags().get(0))))
        : Optional.empty();
  }

  /** What the demand comes to for a record that is locked in this state. */
  public Precondition settled(String name, TargetState state) {
    Optional<String> fault = fault(name, state);
    if (fault.isPresent()) {
      return Precondition.unmet(fault.get());
    }
    String version = state.version();
    if (version == null) {
      // There was no row to lock.
      return new Precondition(
          Precondition.Kind.ABSENT,
          0,
          name + " was created while this request's conditions were checked" + REDO);
    }
    return namesVersion() ? Precondition.ofVersion(Long.parseLong(version)) : Precondition.NONE;
  }
}
