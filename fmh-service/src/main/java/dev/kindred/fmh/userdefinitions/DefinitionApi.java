package dev.kindred.fmh.userdefinitions;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.fhir.terminology.Expand;
import dev.kindred.fhir.terminology.ValidateCode;
import dev.kindred.fhir.terminology.ValueSetRequest;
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
import org.jspecify.annotations.Nullable;

/** Everything below the paths of the four types of definition. This service holds those of both. */
@Singleton
class DefinitionApi {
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

  Uni<FhirReply> answer(Call call) {
    FhirRequest request = call.request();
    DefinitionType type = call.route().definitionType();
    if (!DefinitionType.areServedIn(request.release())
        || !DefinitionType.areServedIn(request.replyRelease())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          "%s is not served in this release; use %s or %s"
              .formatted(type.fhirName(), request.baseOf(Release.R5), request.baseOf(Release.R4)));
    }
    if (call.route().interaction().appliesProfiles()) {
      return profiles.answer(call);
    }
    DefinitionKind kind = type == DefinitionType.SEARCH_PARAMETER ? parameters : conformance;
    return catalogs.check().chain(checked -> answer(request, kind, checked.generation()));
  }

  private Uni<FhirReply> answer(
      FhirRequest request, DefinitionKind kind, CatalogGeneration generation) {
    DefinitionReads reads = new DefinitionReads(request, kind, generation, store);
    DefinitionWrites writes = new DefinitionWrites(request, kind, generation, store, ids, kept);
    return switch (request.route().interaction()) {
      case READ_DEFINITION, VREAD_DEFINITION -> reads.read();
      case SEARCH_DEFINITIONS, SEARCH_DEFINITIONS_BY_POST -> reads.search();
      case CREATE_DEFINITION -> writes.create();
      case UPDATE_DEFINITION -> writes.update();
      case CONDITIONAL_UPDATE_DEFINITION -> writes.conditionalUpdate();
      case DELETE_DEFINITION -> writes.delete();
      case CONDITIONAL_DELETE_DEFINITION -> writes.conditionalDelete();
      case EXPAND, EXPAND_BY_POST, VALIDATE_CODE, VALIDATE_CODE_BY_POST ->
          onValueSet(request, generation, null);
      case EXPAND_INSTANCE,
          EXPAND_INSTANCE_BY_POST,
          VALIDATE_CODE_INSTANCE,
          VALIDATE_CODE_INSTANCE_BY_POST ->
          reads.named().chain(valueSet -> onValueSet(request, generation, valueSet));
      default ->
          throw Refusal.of(
              404,
              IssueType.NOT_SUPPORTED,
              "This service does not take that request; send it to the gateway");
    };
  }

  private Uni<FhirReply> onValueSet(
      FhirRequest request, CatalogGeneration generation, @Nullable ListedDefinition instance) {
    Release release = request.replyRelease();
    return Offload.parsingAside(
        request.body().length,
        () -> {
          ValueSetRequest asked =
              ValueSetRequests.of(
                  generation.enforcement().library().canon().terminology(release),
                  release,
                  request.query().without(Query.FORMAT_PARAMETERS),
                  request.body().length == 0 ? null : RequestBody.resource(request, "Parameters"),
                  instance == null ? null : conformance.shown(instance, release));
          boolean expands = request.route().interaction().code().equals("$expand");
          return FhirReply.of(
              200, expands ? Expand.run(asked, clock.instant()) : ValidateCode.run(asked));
        });
  }
}
