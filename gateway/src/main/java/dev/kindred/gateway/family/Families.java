package dev.kindred.gateway.family;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.family.Proband;
import dev.kindred.api.family.TreeDepth;
import dev.kindred.api.internal.FamilyPart;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import dev.kindred.pedigree.FamilyTree;
import dev.kindred.pedigree.Pedigree;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operations on a family, whose records lie in both services. */
@Singleton
public class Families {
  private static final String PATIENT = Proband.PATIENT;

  private final Services services;

  Families(Services services) {
    this.services = services;
  }

  /** {@code dispatch} answers the transaction that an import becomes. */
  public Uni<FhirReply> answer(
      FhirRequest request, Function<FhirRequest, Uni<FhirReply>> dispatch) {
    return switch (request.route().interaction()) {
      case PEDIGREE_OF_BUNDLE -> PostedInput.records(request, services, Families::postedPedigree);
      case FAMILY_TREE_OF_BUNDLE -> PostedInput.records(request, services, Families::postedTree);
      case IMPORT_PEDIGREE, IMPORT_PEDIGREE_OF_NAMED -> {
        FileImport file = new FileImport(request, proband(request, Set.of(FileImport.PROBAND)));
        yield part(request, StoredType.LIST).chain(before -> file.run(before, dispatch));
      }
      case PEDIGREE, PEDIGREE_OF_NAMED -> pedigree(request);
      case FAMILY_TREE, FAMILY_TREE_OF_NAMED, FAMILY_TREE_BY_POST, FAMILY_TREE_OF_NAMED_BY_POST ->
          PostedInput.withParameters(request).chain(this::tree);
      default -> PostedInput.withParameters(request).chain(this::history);
    };
  }

  private Uni<FhirReply> history(FhirRequest request) {
    proband(request, Set.of());
    return whole(request).map(family -> HistoryBundle.of(request, family));
  }

  private Uni<FhirReply> pedigree(FhirRequest request) {
    Proband proband = proband(request, FamilyOutput.OF_PEDIGREE);
    FamilyOutput output = FamilyOutput.of(request, Pedigree.FORMATS);
    return whole(request)
        .chain(
            family ->
                Offload.parsingAside(
                    family.size(),
                    () ->
                        output.reply(
                            Pedigree.of(
                                    proband.key(family.bases()), family.resources(), family.bases())
                                .render(output.format(), output.options()),
                            family.notes())));
  }

  private Uni<FhirReply> tree(FhirRequest request) {
    Proband proband = proband(request, FamilyOutput.OF_TREE);
    FamilyOutput output = FamilyOutput.of(request, FamilyTree.FORMATS);
    int depth = TreeDepth.of(request.query()).orElse(TreeDepth.USUAL);
    return part(request, StoredType.PATIENT)
        .chain(
            family ->
                Offload.parsingAside(
                    family.size(),
                    () ->
                        output.reply(
                            FamilyTree.of(proband.key(family.bases()), family, depth)
                                .render(output.format(), output.options()),
                            family.notes())));
  }

  private static FhirReply postedPedigree(FhirRequest request, JsonNode records) {
    requireOnly(request, FamilyOutput.OF_PEDIGREE, Set.of(PATIENT));
    FamilyOutput output = FamilyOutput.of(request, Pedigree.FORMATS);
    return output.reply(
        Pedigree.ofPosted(records, named(request), LocalBases.NONE)
            .render(output.format(), output.options()),
        List.of());
  }

  private static FhirReply postedTree(FhirRequest request, JsonNode records) {
    requireOnly(request, FamilyOutput.OF_TREE, Set.of(PATIENT));
    FamilyOutput output = FamilyOutput.of(request, FamilyTree.FORMATS);
    int depth = TreeDepth.of(request.query()).orElse(Integer.MAX_VALUE);
    return output.reply(
        FamilyTree.ofPosted(records, named(request), depth)
            .render(output.format(), output.options()),
        List.of());
  }

  private static @Nullable String named(FhirRequest request) {
    return request
        .query()
        .single(PATIENT)
        .map(text -> Ids.isValid(text) ? "Patient/" + text : text)
        .orElse(null);
  }

  private static Proband proband(FhirRequest request, Set<String> parameters) {
    requireOnly(request, parameters, Proband.parameters(request.route()));
    return Proband.of(request.route(), request.query());
  }

  private static void requireOnly(FhirRequest request, Set<String> some, Set<String> others) {
    request.requireOnlyParameters(
        Stream.concat(some.stream(), others.stream()).collect(Collectors.toSet()));
  }

  private Uni<FamilyPart> whole(FhirRequest request) {
    return Concurrently.all(
            List.of(part(request, StoredType.PATIENT), part(request, StoredType.LIST)))
        .map(parts -> parts.get(0).and(parts.get(1)));
  }

  /** The part of the service that owns this type. */
  private Uni<FamilyPart> part(FhirRequest request, StoredType type) {
    return services.owning(type).fetch(ServiceRequest.familyPart(request)).map(FamilyPart::decode);
  }
}
