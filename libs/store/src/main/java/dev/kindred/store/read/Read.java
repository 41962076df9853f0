package dev.kindred.store.read;

import dev.kindred.api.rest.EarlyApi;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.subset.Subset;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The read and vread interactions (FHIR http.html#read, http.html#vread). */
@Singleton
public class Read implements InteractionHandlers<Call> {
  private static final Pattern VERSION = Pattern.compile("0|[1-9]\\d{0,17}");

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.READ, this::current, Interaction.VREAD, this::version);
  }

  public Uni<FhirReply> current(Call call) {
    call.request().requireOnlyParameters(Subset.PARAMETERS);
    return RecordReader.current(
            call.session(), call.caller(), call.type(), call.route().id(), call.request().memory())
        .chain(found -> reply(call, found));
  }

  public Uni<FhirReply> version(Call call) {
    call.request().requireOnlyParameters(Subset.PARAMETERS);
    String version = call.route().versionId();
    if (!VERSION.matcher(version).matches()) {
      throw notFound(call);
    }
    return RecordReader.version(
            call.session(),
            call.caller(),
            call.type(),
            call.route().id(),
            Long.parseLong(version),
            call.request().memory())
        .chain(found -> reply(call, found));
  }

  private static Uni<FhirReply> reply(Call call, Optional<Version> found) {
    Version version = found.orElseThrow(() -> notFound(call)).live();
    FhirRequest request = call.request();
    if (HttpConditions.of(request)
        .isUnchanged(version.stamp().reference(), TargetState.of(version.stamp()))) {
      return Uni.createFrom().item(FhirReply.empty(304).withVersion(version.stamp()));
    }
    Uni<FhirReply> reply =
        BoundedConversion.forReply(
            request,
            version.size(),
            () ->
                FhirReply.of(200, version.resource(request.replyRelease()))
                    .withVersion(version.stamp()));
    // Old clients take the version from this header, and DSTU1 has it nowhere in the record.
    return EarlyApi.covers(request.replyRelease())
        ? reply.map(
            whole ->
                whole.withHeader(
                    "Content-Location",
                    request.base() + "/" + version.stamp().versionedReference()))
        : reply;
  }

  private static Refusal notFound(Call call) {
    return Refusal.notFound(call.route().path().substring(1));
  }
}
