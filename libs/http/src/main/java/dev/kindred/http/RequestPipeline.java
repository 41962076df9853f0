package dev.kindred.http;

import dev.kindred.api.access.Agent;
import dev.kindred.api.access.Grant;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.AcceptHeader;
import dev.kindred.api.rest.Delivery;
import dev.kindred.api.rest.EarlyApi;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HangUp;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.PercentEncoding;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.ReleaseChoice;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.ReplyFormat;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Route;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.access.Tokens;
import dev.kindred.http.telemetry.Telemetry;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes an HTTP request through admission and reading to a handler, and its result to a reply. */
@Singleton
public class RequestPipeline {

  /** The order of the routes that may turn a request away before any other sees it. */
  public static final int GUARDS = -20_000;

  /**
   * The order of Kindred's own routes: ahead of Quarkus's handlers, whose refusals have no body.
   */
  public static final int AFTER_GUARDS = -10_000;

  private final PublicBase publicBase;
  private final Tokens tokens;

  private final Telemetry telemetry;
  private final Draining draining;
  private final RefusalLog refusals;
  private final RefusalCounter withoutToken;

  RequestPipeline(
      PublicBase publicBase,
      Tokens tokens,
      Telemetry telemetry,
      Draining draining,
      RefusalLog refusals) {
    this.refusals = refusals;
    this.withoutToken = new RefusalCounter(refusals);
    this.tokens = tokens;
    this.publicBase = publicBase;
    this.telemetry = telemetry;
    this.draining = draining;
  }

  /**
   * The reply to a request, in the format that it asks for. The result never fails.
   *
   * @param path the request's path below {@code /fhir}, which may start with a release
   */
  public Uni<FhirReply> answer(
      HttpServerRequest http,
      String path,
      Admission.Ticket ticket,
      Function<FhirRequest, Uni<FhirReply>> handler) {
    Release base = Releases.leading(path).orElse(null);
    return new Exchange(RawRequest.of(http), ticket, base, false)
        .run(path.substring(Releases.at(base).basePath().length()), handler);
  }

  /** As {@link #answer}, in a service: there the gateway names the base and the releases. */
  public Uni<FhirReply> answerGateway(
      RawRequest raw,
      String path,
      Admission.Ticket ticket,
      Function<FhirRequest, Uni<FhirReply>> handler) {
    return new Exchange(raw, ticket, null, true).run(path, handler);
  }

  /** The format for the refusal of a request that has not been read. */
  public static ReplyFormat refusalFormat(HttpServerRequest http) {
    return refusalFormat(RawRequest.of(http));
  }

  private static ReplyFormat refusalFormat(RawRequest raw) {
    String path = raw.path();
    return ReplyFormat.ofRefusal(
        raw.query(),
        raw.header("Accept"),
        path.startsWith(PublicBase.PATH + "/")
            ? Releases.leading(path.substring(PublicBase.PATH.length())).orElse(null)
            : null);
  }

  /** Refuses a request that has not been read, and ends its connection. */
  public static void turnAway(HttpServerRequest http, Refusal refusal) {
    turnAway(http, FhirReply.of(refusal));
  }

  public static void turnAway(HttpServerRequest http, FhirReply refusal) {
    FhirReply reply = refusalFormat(http).render(refusal);
    if (!http.isEnded()) {
      BodyReader.drop(http);
    }
    reply.headers().forEach(http.response()::putHeader);
    http.response()
        .setStatusCode(reply.status())
        .putHeader("Connection", "close")
        .end(Buffers.around(reply.body()));
  }

  /** One request, and what is known so far of the format that its reply must have. */
  private final class Exchange {
    private final RawRequest raw;
    private final Admission.Ticket ticket;
    private final @Nullable Release base;
    private final boolean inService;
    private final Delivery delivery;
    private ReplyFormat format = ReplyFormat.DEFAULT;
    private boolean formatKnown;
    private boolean mayHaveWritten;
    private String template = "unknown";
    private boolean bodyRead;
    private Agent agent = Agent.ANONYMOUS;
    private @Nullable AuditEntry denied;

    Exchange(RawRequest raw, Admission.Ticket ticket, @Nullable Release base, boolean inService) {
      this.base = base;
      this.inService = inService;
      this.raw = raw;
      this.ticket = ticket;
      this.delivery =
          new Delivery(
              new HangUp(), inService && raw.headers().contains(InternalRoutes.TRIAL_HEADER));
    }

    Uni<FhirReply> run(String path, Function<FhirRequest, Uni<FhirReply>> handler) {
      Telemetry.Observation observation = telemetry.begin(raw.method(), raw.headers());
      Runnable unwatch = Connections.onClose(raw.connection(), delivery.hangUp()::happen);
      return Uni.createFrom()
          .deferred(() -> read(path))
          .chain(request -> ReleaseLoader.of(request.releases(), () -> handler.apply(request)))
          .onItemOrFailure()
          .transformToUni(
              (reply, fault) ->
                  fault == null ? render(reply) : render(refuse(fault)).call(this::recordDenial))
          .invoke(unwatch)
          .map(reply -> draining.mark(observation.end(template, reply)));
    }

    private Uni<FhirRequest> read(String path) {
      if (raw.urlLength() > Limits.URL_CHARACTERS) {
        throw Refusal.of(
            414,
            IssueType.TOO_LONG,
            "The URL is longer than the limit of "
                + Limits.URL_CHARACTERS
                + " characters; send a long search by POST to _search");
      }
      String rawQuery = raw.query();
      Query query =
          rawQuery == null ? Query.EMPTY : Query.parse(PercentEncoding.ofRawBytes(rawQuery));
      Map<String, String> headers = headers();
      Route route = EarlyApi.route(base, raw.method(), PercentEncoding.ofRawBytes(path));
      Releases releases = negotiate(route, query, headers);
      // Only its body tells which release a misplaced record is in.
      Optional<Refusal> misplaced = EarlyApi.misplacedRecord(route, releases);
      if (misplaced.isEmpty()) {
        EarlyApi.require(route, query, releases);
      }
      EarlyApi.takeContentLocation(route, releases, raw.headers().get("Content-Location"), headers);
      String below = route.template();
      template =
          raw.path().substring(0, raw.path().length() - path.length())
              + (below.isEmpty() ? "" : "/" + below);
      String url = baseUrl(releases);
      List<RequiredScope> needs = route.requiredScopes(headers);
      return Uni.createFrom()
          .deferred(
              () ->
                  needs.isEmpty()
                      ? Uni.createFrom().item(Grant.NOTHING)
                      : tokens.grantOf(raw.headers(), raw::pause))
          .invoke(
              grant -> {
                ticket.admit(grant);
                agent = grant.agent();
                grant.require(needs);
              })
          .onFailure(Refusal.class)
          .invoke(
              refusal -> {
                if (refusal.status() < 500) {
                  denied = AuditEntry.refusal(agent, route, query, refusal.status());
                }
              })
          .map(
              grant ->
                  inService
                      ? grant.withWarrant(raw.headers().get(InternalRoutes.WARRANT_HEADER))
                      : grant)
          .chain(
              grant ->
                  withBody(
                      new FhirRequest(
                          route,
                          query,
                          headers,
                          new byte[0],
                          url,
                          releases,
                          grant,
                          ticket,
                          delivery,
                          budget())))
          .chain(
              request ->
                  misplaced.isEmpty()
                      ? Uni.createFrom().item(request)
                      : withAdvice(request, misplaced.get()));
    }

    private Budget budget() {
      String shares = inService ? raw.headers().get(Budget.HEADER) : null;
      return shares != null && shares.matches("\\d{1,9}")
          ? Budget.shareOf(Integer.parseInt(shares))
          : Budget.ofRequest();
    }

    private String baseUrl(Releases releases) {
      String named = inService ? raw.headers().get(PublicBase.HEADER) : null;
      return named != null ? named : publicBase.of(raw) + releases.basePath();
    }

    private Uni<FhirRequest> withAdvice(FhirRequest request, Refusal misplaced) {
      return Offload.parsingAside(
              request.body().length, () -> WrongBase.ofUnservedType(request, misplaced))
          .chain(refusal -> Uni.createFrom().failure(refusal));
    }

    /** A refusal stands even if it cannot be recorded. */
    private Uni<Void> recordDenial() {
      if (denied == null) {
        return Uni.createFrom().voidItem();
      }
      return Objects.equals(denied.status(), (short) 401)
          ? withoutToken.add(denied.activity())
          : refusals.add(denied, ticket).onFailure().recoverWithNull();
    }

    private Uni<FhirRequest> withBody(FhirRequest head) {
      Route route = head.route();
      if (route.interaction().takesUpload()) {
        mayHaveWritten = true;
        // Its handler reads the body, as an Upload.
        return Uni.createFrom().item(head);
      }
      HttpServerRequest http = raw.own();
      if (http == null) {
        return Uni.createFrom().item(head);
      }
      if (route.interaction() == Interaction.CAPABILITIES) {
        // It needs no token, so anyone could hold memory with a body that it has no use for.
        if (BodyReader.hasBody(http)) {
          BodyReader.drop(http);
        }
        return Uni.createFrom().item(head);
      }
      return BodyReader.read(http, ticket)
          .chain(
              body -> {
                bodyRead = true;
                mayHaveWritten = !route.interaction().isSafe();
                FhirRequest request = head.derived(route, head.query(), head.headers(), body);
                return route.interaction().takesForm()
                    ? Offload.bySize(body.length, () -> withForm(request))
                    : Uni.createFrom().item(request);
              });
    }

    private FhirRequest withForm(FhirRequest request) {
      Query all = request.query().and(RequestBody.form(request));
      Releases releases = negotiate(request.route(), all, request.headers());
      EarlyApi.require(request.route(), all, releases);
      return new FhirRequest(
          request.route(),
          all,
          request.headers(),
          request.body(),
          request.base(),
          releases,
          request.grant(),
          ticket,
          delivery,
          request.budget());
    }

    /** Settles the releases, and with them the format of the reply. */
    private Releases negotiate(Route route, Query query, Map<String, String> headers) {
      String settled = inService ? raw.headers().get(Releases.HEADER) : null;
      Releases releases;
      if (settled != null) {
        releases = Releases.decode(settled);
      } else if (route.interaction() == Interaction.CONVERT) {
        releases = ReleaseChoice.ofConversion(base, query, headers);
      } else {
        releases = ReleaseChoice.of(base, query, headers);
      }
      String accept = headers.getOrDefault("Accept", "");
      boolean wantsFile = AcceptHeader.asksForFile(accept, route.interaction());
      // On an internal route the gateway itself reads a refusal.
      format =
          ReplyFormat.of(
              query,
              wantsFile ? null : accept,
              raw.path().startsWith(PublicBase.PATH) ? releases : Releases.DEFAULT);
      formatKnown = true;
      return releases;
    }

    private Map<String, String> headers() {
      Map<String, String> headers = new HashMap<>();
      for (String name : FhirRequest.HEADERS) {
        String value = raw.header(name);
        if (value != null) {
          headers.put(name, value);
        }
      }
      headers.computeIfPresent(
          "If-None-Exist", (unusedName, search) -> PercentEncoding.ofRawBytes(search));
      return headers;
    }

    private FhirReply refuse(Throwable fault) {
      FhirReply reply = FaultMapper.reply(fault);
      if (!formatKnown) {
        format = refusalFormat(raw);
      }
      HttpServerRequest http = raw.own();
      if (http == null || bodyRead || http.isEnded() || !BodyReader.hasBody(http)) {
        return reply;
      }
      BodyReader.drop(http);
      // A client that waits for "100 Continue" may never send the body that it announced.
      return http.headers().contains("Expect") ? reply.withHeader("Connection", "close") : reply;
    }

    private Uni<FhirReply> render(FhirReply reply) {
      if (!format.rewrites(reply)) {
        return Uni.createFrom().item(format.render(reply));
      }
      return Offload.parsing(reply.body().length, () -> format.render(reply))
          .invoke(rendered -> claim(rendered.body().length - reply.body().length, reply))
          .onFailure()
          .recoverWithItem(
              fault -> {
                FhirReply failure = FaultMapper.reply(fault);
                // An error in its place would have the client repeat a write that is stored.
                return mayHaveWritten ? ReplyFormat.DEFAULT.render(reply) : format.render(failure);
              });
    }

    private void claim(long growth, FhirReply reply) {
      if (growth > 0 && (mayHaveWritten || !reply.isSuccess())) {
        ticket.overdraw(growth);
      } else if (growth > 0) {
        ticket.grow(growth);
      }
    }
  }
}
