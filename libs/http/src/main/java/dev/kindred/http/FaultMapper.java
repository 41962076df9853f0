package dev.kindred.http;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Arrays;
import org.jboss.logging.Logger;

/** The one place where a failure becomes a reply. */
public final class FaultMapper {
  private static final Logger LOG = Logger.getLogger(FaultMapper.class);

  private FaultMapper() {}

  public static FhirReply reply(Throwable fault) {
    if (fault instanceof Refusal refusal) {
      return FhirReply.of(refusal);
    }
    if (fault instanceof OutOfMemoryError) {
      LOG.error("A request ran out of memory; the heap is too small for its body");
      return FhirReply.of(
          Refusal.unavailable(
              IssueType.THROTTLED, "The server ran out of memory for this request"));
    }
    LOG.error("A request failed: " + withoutMessages(fault));
    return FhirReply.of(
        Refusal.of(500, IssueType.EXCEPTION, "The server failed; its log has the details"));
  }

  /** A failure's classes and stack. Its messages are left out, as they may quote a record. */
  public static String withoutMessages(Throwable fault) {
    StringBuilder text = new StringBuilder();
    int depth = 0;
    for (Throwable cause = fault; cause != null && depth++ < 5; cause = cause.getCause()) {
      text.append(depth == 1 ? "" : "\ncaused by ").append(cause.getClass().getName());
      Arrays.stream(cause.getStackTrace())
          .limit(15)
          .forEach(frame -> text.append("\n\tat ").append(frame));
    }
    return text.toString();
  }
}
