package dev.kindred.api.internal;

import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.AnsweredBy;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;

/** The paths on which a service answers the gateway. The gateway exposes none of them. */
public final class InternalRoutes {
  /** The service's {@link ServiceCapabilities}, with an ETag. */
  public static final String CAPABILITIES = "/internal/capabilities";

  /** The header of that reply with the revision of the definitions behind it. */
  public static final String REVISION_HEADER = "Kindred-Revision";

  /** The revision of the latest definition that the service holds. */
  public static final String REVISION = "/internal/revision";

  /** Gives the changes to definitions after a revision, and takes them. */
  public static final String DEFINITIONS = "/internal/definitions";

  /** How far the search parameter with a code is indexed. */
  public static final String INDEXING = "/internal/indexing";

  /** Takes a {@code ReadGroup}. */
  public static final String READS = "/internal/reads";

  /**
   * In relatedperson-service: takes tokens, and gives the warrant of each. Both go one to a line.
   */
  public static final String WARRANTS = "/internal/warrants";

  /** The header in which the gateway hands a warrant on. */
  public static final String WARRANT_HEADER = "Kindred-Warrant";

  /** Leads the path of a search or a history, whose reply is then an encoded {@link Page}. */
  public static final String PAGES = "/internal/pages";

  /**
   * Leads the path of a search with a {@code NameSelection}, whose reply is a name on each line.
   */
  public static final String SELECTIONS = "/internal/selections";

  /**
   * Takes a service's part of an interaction that {@link AnsweredBy#BOTH} answer. The client's
   * method and path follow.
   */
  public static final String PARTS = "/internal/parts";

  /** Takes the audit entry of a request that the gateway refused. */
  public static final String REFUSALS = "/internal/refusals";

  /** Takes the numbers of requests that the gateway refused for want of a valid token. */
  public static final String ATTEMPTS = "/internal/attempts";

  /** Answers 409 if the request's Idempotency-Key is known from another request. */
  public static final String KEYS = "/internal/keys";

  /** Takes a service's part of a transaction. */
  public static final String TRANSACTION = "/internal/transaction";

  /** Takes a {@link MergePart}. Its kind follows. */
  public static final String MERGES = "/internal/merges";

  /** Lists the prepared transactions; below it, each can be committed or rolled back. */
  public static final String PREPARED = "/internal/prepared";

  /** Below it, the decision on each transaction across the services. */
  public static final String DECISIONS = "/internal/decisions";

  /** Each request of the gateway and each reply of a service has {@link #PROTOCOL} in it. */
  public static final String PROTOCOL_HEADER = "Kindred-Protocol";

  /** Raise it with any change to this package that the last release would misread. */
  public static final String PROTOCOL = "3";

  /** The header in which the gateway shows the secret that opens these routes. */
  public static final String KEY_HEADER = "Kindred-Key";

  /** Marks a read whose records no client will see. It counts only beside {@link #KEY_HEADER}. */
  public static final String TRIAL_HEADER = "Kindred-Trial";

  public static final String MEDIA_TYPE = "application/octet-stream";

  private InternalRoutes() {}

  /** The refusal between a gateway and a service whose {@link #PROTOCOL} differs. */
  public static Refusal otherRelease(String advice) {
    return Refusal.unavailable(
        IssueType.TRANSIENT,
        "The gateway and a service are of different releases of Kindred; try again when the upgrade of all three is complete"
            + advice);
  }

  public static FhirReply reply(byte[] body) {
    return FhirReply.of(200, body).withHeader("Content-Type", MEDIA_TYPE);
  }
}
