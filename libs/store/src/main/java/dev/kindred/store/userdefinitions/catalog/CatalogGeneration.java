package dev.kindred.store.userdefinitions.catalog;

import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.userdefinitions.ProfileEnforcement;
import dev.kindred.fhir.record.StoredType;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One generation of the catalog, compiled.
 *
 * @param revision of the latest definition in it
 * @param since for each type and custom parameter, the first generation that indexed it as now
 */
public record CatalogGeneration(
    SearchCatalog catalog,
    long revision,
    Map<StoredType, Map<String, Integer>> since,
    UserDefinitionCache cache,
    ProfileEnforcement enforcement) {
  /** The parameters of a type that its rows lack, when those are indexed up to a generation. */
  public Set<String> laterThan(StoredType type, int complete) {
    return since.getOrDefault(type, Map.of()).entrySet().stream()
        .filter(parameter -> parameter.getValue() > complete)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** The catalog, in which the parameters that wait for a job are refused with its progress. */
  SearchCatalog during(Map<StoredType, CatalogState.Job> jobs) {
    Map<StoredType, Map<String, String>> unready = new EnumMap<>(StoredType.class);
    jobs.forEach(
        (type, job) -> {
          String reason =
              "the stored records are being reindexed, and %s%% are done (%s records); try again shortly"
                  .formatted(job.percent(), job.examined());
          unready.put(
              type,
              laterThan(type, job.complete()).stream()
                  .collect(Collectors.toMap(code -> code, code -> reason)));
        });
    return catalog.withUnready(unready);
  }
}
