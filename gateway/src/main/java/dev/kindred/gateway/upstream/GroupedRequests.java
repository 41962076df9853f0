package dev.kindred.gateway.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.HangUp;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.Refusal;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import java.io.EOFException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads that go to their service as one {@link ReadGroup}. A further try takes those still
 * unanswered.
 */
final class GroupedRequests implements UpstreamCall<Void> {
  /** One read, as {@link ReadGroup#read} writes it, and who waits for it. */
  record Member(String text, MemoryClaim memory, Promise<FhirReply> reply) {
    boolean waits() {
      return !reply.future().isComplete();
    }

    boolean hasLeft() {
      return reply.future().cause() instanceof Refusal refusal && refusal.status() == HangUp.STATUS;
    }
  }

  private final HangUp hangUp = new HangUp();
  private List<Member> members;

  GroupedRequests(List<Member> members) {
    this.members = members;
    members.forEach(
        member -> member.reply().future().onComplete(ended -> breakOffIfDeserted(members)));
  }

  /** The reads whose clients left stop once no other is waiting. */
  private void breakOffIfDeserted(List<Member> all) {
    if (all.stream().noneMatch(Member::waits) && all.stream().anyMatch(Member::hasLeft)) {
      hangUp.happen();
    }
  }

  @Override
  public HangUp hangUp() {
    return hangUp;
  }

  @Override
  public String method() {
    return "POST";
  }

  @Override
  public String uri() {
    return InternalRoutes.READS;
  }

  @Override
  public boolean safe() {
    return true;
  }

  @Override
  public byte[] begin(HttpClientRequest http) {
    List<Member> waiting = new ArrayList<>(members.size());
    StringBuilder body = new StringBuilder(256 * members.size());
    for (Member member : members) {
      if (member.waits()) {
        waiting.add(member);
        body.append(member.text());
      }
    }
    members = waiting;
    return body.toString().getBytes(UTF_8);
  }

  @Override
  public Future<Void> read(HttpClientResponse response) {
    if (response.statusCode() != 200) {
      return ServiceReply.read(response, length -> {})
          .onSuccess(refusal -> members.forEach(member -> member.reply().tryComplete(refusal)))
          .mapEmpty();
    }
    response.handler(new FrameReader(members)::append).exceptionHandler(fault -> {});
    return response
        .end()
        .transform(
            ended ->
                members.stream().noneMatch(Member::waits)
                    ? Future.succeededFuture()
                    : Future.failedFuture(ended.failed() ? ended.cause() : new EOFException()));
  }
}
