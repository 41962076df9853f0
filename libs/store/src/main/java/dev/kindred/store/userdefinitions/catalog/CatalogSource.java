package dev.kindred.store.userdefinitions.catalog;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.ParameterCompiler;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.search.SearchParameter;
import dev.kindred.api.search.Vocabulary;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.api.userdefinitions.ProfileEnforcement;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.reading.DiseaseGroup;
import dev.kindred.fhir.reading.DiseaseGroups;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.http.PublicBase;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Compiles the catalog from the built-in parameters and what the database holds. */
@Singleton
public class CatalogSource {
  private static final Logger LOG = Logger.getLogger(CatalogSource.class);

  /** One statement, so that all of it is of one moment. */
  private static final String SQL =
      "select generation, revision, bases,"
          + " (select json_build_object('all', json_agg(p))::text from indexed_parameter p), held.* from catalog"
          + UserDefinitionCache.JOIN;

  private final ServiceDefinition service;
  private final Clock clock;
  private final StaticDefinitions staticDefinitions;
  private final LocalBases configured;
  private final DiseaseGroups groupsOfNobody;

  /** Kept for the next load, which seldom has other bases or another vocabulary. */
  private volatile @Nullable SearchCatalog lastBuiltIn;

  CatalogSource(
      ServiceDefinition service,
      PublicBase publicBase,
      StaticDefinitions staticDefinitions,
      Clock clock,
      @ConfigProperty(name = "kindred.patient-bases") Optional<List<String>> patientBases) {
    this.service = service;
    this.clock = clock;
    this.staticDefinitions = staticDefinitions;
    List<String> bases = new ArrayList<>(patientBases.orElse(List.of()));
    bases.addAll(publicBase.allConfigured());
    configured = LocalBases.of(bases);
    groupsOfNobody = groups(List.of());
  }

  private DiseaseGroups groups(List<ListedDefinition> users) {
    return service.types().contains(StoredType.FAMILY_MEMBER_HISTORY)
        ? DiseaseGroups.of(users.stream().map(ListedDefinition::definition).toList())
        : DiseaseGroups.NONE;
  }

  private DiseaseGroups groupsOf(List<ListedDefinition> users) {
    return users.stream().anyMatch(one -> one.url().startsWith(DiseaseGroup.BASE))
        ? groups(users)
        : groupsOfNobody;
  }

  /** What stands in until the first load. No database has its generation, so it writes nothing. */
  CatalogGeneration initial() {
    ProfileEnforcement enforcement = staticDefinitions.with(List.of());
    return new CatalogGeneration(
        builtIn(configured, vocabulary(enforcement, groupsOfNobody)),
        0,
        Map.of(),
        UserDefinitionCache.NONE,
        enforcement);
  }

  private static Vocabulary vocabulary(ProfileEnforcement enforcement, DiseaseGroups groups) {
    return new Vocabulary(enforcement.library().registry().terminology(Release.R5), groups);
  }

  /** Makes this replica's bases those of all. False if it has to be tried again. */
  public Uni<Boolean> adoptBases(Session session) {
    return session
        .query(
            "select adopt_bases($1, $2)",
            Tuple.of(
                configured.urls().toArray(String[]::new),
                service.types().stream().map(StoredType::code).toArray(Short[]::new)))
        .map(rows -> rows.iterator().next().getBoolean(0));
  }

  Uni<CatalogGeneration> load(Session session, CatalogGeneration before) {
    return session
        .query(SQL, Tuple.tuple().addValue(before.cache().stamps()))
        .chain(
            rows ->
                Offload.always(
                    () -> compile(rows.iterator().next(), before.cache().next(rows), before)));
  }

  private CatalogGeneration compile(Row row, UserDefinitionCache cache, CatalogGeneration before) {
    String[] stored = row.getArrayOfStrings(2);
    LocalBases bases = stored == null ? configured : LocalBases.of(List.of(stored));
    Map<StoredType, Map<String, Integer>> since = new EnumMap<>(StoredType.class);
    for (JsonNode parameter : JsonReader.read(row.getString(3)).path("all")) {
      CatalogState.typeOf(parameter.path("type").asInt())
          .ifPresent(
              type ->
                  since
                      .computeIfAbsent(type, unused -> new HashMap<>())
                      .put(parameter.path("code").asText(), parameter.path("since").asInt()));
    }
    List<ObjectNode> parameters =
        cache.searchParameters().stream().map(ListedDefinition::resource).toList();
    List<ListedDefinition> conformance = cache.conformance();
    boolean isSame = conformance.equals(before.cache().conformance());
    ProfileEnforcement enforcement =
        isSame ? before.enforcement() : staticDefinitions.with(conformance);
    Vocabulary vocabulary =
        isSame ? before.catalog().vocabulary() : vocabulary(enforcement, groupsOf(conformance));
    return new CatalogGeneration(
        withCustom(builtIn(bases, vocabulary), row.getInteger(0), parameters),
        row.getLong(1),
        since,
        cache,
        enforcement);
  }

  /**
   * The parameters whose values depend on these users' definitions, as {@code activate} takes them.
   * Refuses definitions under which a disease group would miss records.
   */
  public String fingerprints(List<ListedDefinition> definitions) {
    Map<Boolean, List<ListedDefinition>> byKind =
        definitions.stream()
            .collect(Collectors.partitioningBy(one -> DefinitionType.isConformance(one.type())));
    DiseaseGroups groups = groupsOf(byKind.getOrDefault(true, List.of()));
    if (!groups.faults().isEmpty()) {
      throw Refusal.of(
          422,
          IssueType.BUSINESS_RULE,
          "Nothing was changed, as "
              + groups.faults().get(0)
              + ". A disease group may list codes, take is-a of ICD, and draw on ValueSets and CodeSystems that are stored through the API");
    }
    List<ObjectNode> parameters =
        byKind.getOrDefault(false, List.of()).stream().map(ListedDefinition::resource).toList();
    ArrayNode listed = Json.array();
    SearchCatalog builtIn =
        compileBuiltIn(configured, new Vocabulary(Definitions.r5().terminology(), groups));
    for (var ofType : withCustom(builtIn, 0, parameters).byType().entrySet()) {
      for (SearchParameter parameter : ofType.getValue().values()) {
        if (!parameter.fingerprint().isEmpty()) {
          listed
              .addObject()
              .put("type", ofType.getKey().code())
              .put("code", parameter.code())
              .put("fingerprint", parameter.fingerprint());
        }
      }
    }
    return Json.text(listed);
  }

  private SearchCatalog builtIn(LocalBases bases, Vocabulary vocabulary) {
    SearchCatalog known = lastBuiltIn;
    if (known == null || !known.bases().equals(bases) || !known.vocabulary().equals(vocabulary)) {
      known = compileBuiltIn(bases, vocabulary);
      lastBuiltIn = known;
    }
    return known;
  }

  private SearchCatalog compileBuiltIn(LocalBases bases, Vocabulary vocabulary) {
    return SearchCatalog.compile(
        new ParameterCompiler(Definitions.r5(), bases, clock, vocabulary),
        service.types(),
        service.searchParameters());
  }

  private SearchCatalog withCustom(
      SearchCatalog catalog, int generation, List<ObjectNode> resources) {
    return catalog.withCustom(
        generation,
        new ParameterCompiler(Definitions.r5(), catalog.bases(), clock, catalog.vocabulary()),
        resources,
        id -> LOG.warnf("SearchParameter/%s does not compile, and is left out", id));
  }
}
