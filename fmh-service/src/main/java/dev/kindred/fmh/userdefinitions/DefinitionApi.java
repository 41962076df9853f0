package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.fhir.terminology.Expand;
import dev.kindred.fhir.terminology.Terminology;
import dev.kindred.fhir.terminology.ValidateCode;
import dev.kindred.fhir.terminology.ValueSetRequest;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.DefinitionStore;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import dev.kindred.store.validate.ApplyProfiles;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Everything below the paths of the four types of definition. This service holds those of both. */
@Singleton
class DefinitionApi implements InteractionHandlers<Call> {
  private final Catalogs catalogs;
  private final DefinitionStore store;
  private final SearchParameterKind parameters;
  private final ConformanceKind conformance;
  private final ApplyProfiles profiles;
  private final IdSource ids;
  private final Clock clock;
  private final KeptReplies kept;

  DefinitionApi(
      Catalogs catalogs,
      DefinitionStore store,
      SearchParameterKind parameters,
      ConformanceKind conformance,
      ApplyProfiles profiles,
      IdSource ids,
      KeptReplies kept,
      Clock clock) {
    this.kept = kept;
    this.catalogs = catalogs;
    this.store = store;
    this.parameters = parameters;
    this.conformance = conformance;
    this.profiles = profiles;
    this.ids = ids;
    this.clock = clock;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.ofEntries(
        Map.entry(Interaction.READ_DEFINITION, reading(DefinitionReads::read)),
        Map.entry(Interaction.VREAD_DEFINITION, reading(DefinitionReads::read)),
        Map.entry(Interaction.SEARCH_DEFINITIONS, reading(DefinitionReads::search)),
        Map.entry(Interaction.CREATE_DEFINITION, writing(DefinitionWrites::create)),
        Map.entry(Interaction.UPDATE_DEFINITION, writing(DefinitionWrites::update)),
        Map.entry(
            Interaction.CONDITIONAL_UPDATE_DEFINITION,
            writing(DefinitionWrites::conditionalUpdate)),
        Map.entry(Interaction.DELETE_DEFINITION, writing(DefinitionWrites::delete)),
        Map.entry(
            Interaction.CONDITIONAL_DELETE_DEFINITION,
            writing(DefinitionWrites::conditionalDelete)),
        Map.entry(Interaction.VALIDATE_DEFINITION, call -> profiles.answer(served(call))),
        Map.entry(Interaction.EXPAND, onValueSet(asked -> Expand.run(asked, clock.instant()))),
        Map.entry(Interaction.VALIDATE_CODE, onValueSet(ValidateCode::run)));
  }

  private Function<Call, Uni<FhirReply>> reading(Function<DefinitionReads, Uni<FhirReply>> read) {
    return current((request, generation) -> read.apply(reads(request, generation)));
  }

  private Function<Call, Uni<FhirReply>> writing(Function<DefinitionWrites, Uni<FhirReply>> write) {
    return current(
        (request, generation) ->
            write.apply(
                new DefinitionWrites(request, kind(request), generation, store, ids, kept)));
  }

  private Function<Call, Uni<FhirReply>> onValueSet(Function<ValueSetRequest, JsonNode> operation) {
    return current(
        (request, generation) ->
            request.route().interaction().isOnInstance()
                ? reads(request, generation)
                    .named()
                    .chain(valueSet -> run(operation, request, generation, valueSet))
                : run(operation, request, generation, null));
  }

  private Function<Call, Uni<FhirReply>> current(
      BiFunction<FhirRequest, CatalogGeneration, Uni<FhirReply>> work) {
    return call -> {
      FhirRequest request = served(call).request();
      return catalogs.check().chain(checked -> work.apply(request, checked.generation()));
    };
  }

  private static Call served(Call call) {
    FhirRequest request = call.request();
    if (!DefinitionType.areServedIn(request.release())
        || !DefinitionType.areServedIn(request.replyRelease())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "%s is not served in this release; use %s or %s"
              .formatted(
                  call.route().definitionType().fhirName(),
                  request.baseOf(Release.R5),
                  request.baseOf(Release.R4)));
    }
    return call;
  }

  private DefinitionKind kind(FhirRequest request) {
    return request.route().definitionType() == DefinitionType.SEARCH_PARAMETER
        ? parameters
        : conformance;
  }

  private DefinitionReads reads(FhirRequest request, CatalogGeneration generation) {
    return new DefinitionReads(request, kind(request), generation, store);
  }

  private Uni<FhirReply> run(
      Function<ValueSetRequest, JsonNode> operation,
      FhirRequest request,
      CatalogGeneration generation,
      @Nullable ListedDefinition instance) {
    Release release = request.replyRelease();
    return Offload.parsingAside(
        request.body().length,
        () -> {
          Terminology terminology =
              generation.enforcement().library().registry().terminology(release);
          JsonNode named = instance == null ? null : conformance.shown(instance, release);
          return FhirReply.of(
              200, operation.apply(ValueSetRequests.of(request, terminology, named)));
        });
  }
}
