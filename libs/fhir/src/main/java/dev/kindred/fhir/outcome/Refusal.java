package dev.kindred.fhir.outcome;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A request that Kindred will not carry out, with the HTTP status and the reasons.
 *
 * <p>The reasons may quote health data, so they stay out of {@link #getMessage()} and thereby out
 * of logs and traces.
 */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_ISSUES = 1000;

  private final int status;
  private final transient List<Issue> issues;

  private final transient Map<String, String> headers;

  public Refusal(int status, List<Issue> issues) {
    this(status, issues, Map.of());
  }

  private Refusal(int status, List<Issue> issues, Map<String, String> headers) {
    super("refused with status " + status, null, false, false);
    this.status = status;
    this.issues = List.copyOf(issues);
    this.headers = headers;
  }

  /** A 503: nothing is wrong with the request, and it may be sent again shortly. */
  public static Refusal unavailable(IssueType type, String text) {
    return of(503, type, text).withHeader("Retry-After", "1");
  }

  public static Refusal of(int status, IssueType type, String text) {
    return new Refusal(status, List.of(Issue.general(Severity.ERROR, type, text)));
  }

  /** A 404 for something that has a reference, such as {@code Patient/1}. */
  public static Refusal notFound(String reference) {
    return of(404, IssueType.NOT_FOUND, reference + " does not exist");
  }

  /** A 400 for one element of a body. */
  public static Refusal ofElement(IssueType type, String path, String text) {
    return ofElement(400, type, path, text);
  }

  public static Refusal ofElement(int status, IssueType type, String path, String text) {
    return new Refusal(status, List.of(Issue.error(type, path, text)));
  }

  /** A 400 for one query parameter or header. */
  public static Refusal ofParameter(IssueType type, String name, String text) {
    boolean plain = name.length() <= 100 && name.chars().allMatch(c -> c > ' ' && c < 127);
    String shown = plain && !name.isEmpty() ? name : Issue.quote(name);
    return new Refusal(
        400, List.of(new Issue(Severity.ERROR, type, "http." + shown, shown + ": " + text)));
  }

  /** A 400 for a query parameter or header whose value is not allowed. */
  public static Refusal invalid(String name, String found, String allowed) {
    return ofParameter(
        IssueType.INVALID, name, "found " + Issue.quote(found) + "; allowed: " + allowed);
  }

  /** One refusal with the issues of all, and the status of the first. */
  public static Refusal ofAll(List<Refusal> refusals) {
    return refusals
        .get(0)
        .withIssues(
            refusals.stream()
                .flatMap(refusal -> refusal.issues.stream())
                .limit(MAX_ISSUES)
                .toList());
  }

  public Refusal withIssues(List<Issue> others) {
    return new Refusal(status, others, headers);
  }

  public Refusal withHeader(String name, String value) {
    Map<String, String> all = new HashMap<>(headers);
    all.put(name, value);
    return new Refusal(status, issues, all);
  }

  public Map<String, String> headers() {
    return headers;
  }

  public int status() {
    return status;
  }

  public List<Issue> issues() {
    return issues;
  }
}
