package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.terminology.Terminology;
import dev.kindred.fhir.terminology.ValueSetRequest;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts an HTTP call in the terms of terminology, which knows neither releases nor REST. */
public final class ValueSetRequests {
  private ValueSetRequests() {}

  public static ValueSetRequest of(
      Terminology terminology,
      Release release,
      Query query,
      @Nullable JsonNode body,
      @Nullable JsonNode instance) {
    List<Map.Entry<String, String>> parameters =
        query.without(Query.FORMAT_PARAMETERS).parameters().stream()
            .map(one -> Map.entry(one.name(), one.value()))
            .toList();
    return new ValueSetRequest(terminology, release == Release.R5, parameters, body, instance);
  }
}
