package dev.kindred.gateway.metadata;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.access.SmartConfiguration;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.http.InteractionHandlers;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** What the server says of itself: its CapabilityStatement, operations and topics. */
@Singleton
class Metadata implements InteractionHandlers<FhirRequest> {
  private final CapabilitiesCache capabilities;
  private final SmartConfiguration smart;
  private final String version;
  private final Instant started = Instant.now();

  Metadata(
      CapabilitiesCache capabilities,
      SmartConfiguration smart,
      @ConfigProperty(name = "quarkus.application.version") String version) {
    this.capabilities = capabilities;
    this.smart = smart;
    this.version = version;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.ofEntries(
        Map.entry(Interaction.CAPABILITIES, this::statement),
        Map.entry(Interaction.SEARCH_OPERATIONS, BuiltInReads.OPERATIONS::answer),
        Map.entry(Interaction.READ_OPERATION, BuiltInReads.OPERATIONS::answer),
        Map.entry(Interaction.SEARCH_TOPICS, BuiltInReads.TOPICS::answer),
        Map.entry(Interaction.READ_TOPIC, BuiltInReads.TOPICS::answer));
  }

  private Uni<FhirReply> statement(FhirRequest request) {
    String mode = request.query().single("mode").orElse("full");
    if (!mode.equals("full") && !mode.equals("normative")) {
      throw Refusal.invalid("mode", mode, "full, normative");
    }
    Release release = request.replyRelease();
    return capabilities
        .asTheyAre(request.memory())
        .map(offered -> CapabilityStatement.of(offered, request.base(), version, started))
        .map(r5 -> FhirReply.of(200, smart.declaredIn(ReleaseStatement.of(r5, release), release)));
  }
}
