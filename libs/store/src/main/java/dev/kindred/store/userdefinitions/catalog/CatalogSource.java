package dev.kindred.store.userdefinitions.catalog;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.ParameterCompiler;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.search.SearchParameter;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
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
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.logging.Logger;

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
  private volatile SearchCatalog builtIn;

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
    builtIn = compileBuiltIn(service, clock, configured);
  }

  private static SearchCatalog compileBuiltIn(
      ServiceDefinition service, Clock clock, LocalBases bases) {
    return SearchCatalog.compile(
        0, Definitions.r5(), bases, clock, service.types(), service.searchParameters());
  }

  /** What stands in until the first load. No database has its generation, so it writes nothing. */
  CatalogGeneration initial() {
    return new CatalogGeneration(
        builtIn, 0, Map.of(), UserDefinitionCache.NONE, staticDefinitions.with(List.of()));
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
    SearchCatalog known = builtIn;
    SearchCatalog fitting =
        known.bases().equals(bases) ? known : compileBuiltIn(service, clock, bases);
    builtIn = fitting;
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
    return new CatalogGeneration(
        withCustom(fitting, row.getInteger(0), parameters),
        row.getLong(1),
        since,
        cache,
        conformance.equals(before.cache().conformance())
            ? before.enforcement()
            : staticDefinitions.with(conformance));
  }

  /** The custom parameters that these SearchParameters give, as {@code activate} takes them. */
  public String fingerprints(List<ObjectNode> resources) {
    ArrayNode listed = Json.array();
    for (var ofType : withCustom(builtIn, 0, resources).byType().entrySet()) {
      for (SearchParameter parameter : ofType.getValue().values()) {
        if (parameter.isCustom()) {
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

  private SearchCatalog withCustom(
      SearchCatalog catalog, int generation, List<ObjectNode> resources) {
    return catalog.withCustom(
        generation,
        new ParameterCompiler(Definitions.r5(), catalog.bases(), clock),
        resources,
        id -> LOG.warnf("SearchParameter/%s does not compile, and is left out", id));
  }
}
