package dev.kindred.gateway.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.edge.InternalRoutes;
import dev.kindred.fhir.rest.FhirReply;
import dev.kindred.fhir.rest.MemoryClaim;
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
final class GroupedRequests implements Errand<Void> {
  /** One read, as {@link ReadGroup#read} writes it, and who waits for it. */
  record Member(String text, MemoryClaim memory, Promise<FhirReply> reply) {
    boolean waits() {
      return !reply.future().isComplete();
    }
  }

  private List<Member> members;

  GroupedRequests(List<Member> members) {
    this.members = members;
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
