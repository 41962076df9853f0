package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A call of an operation on a value set.
 *
 * @param isR5 whether the reply may have the parameters that R5 added
 * @param query its names and values, in order
 * @param body a Parameters resource, whose parameters count along with the query's
 * @param instance the ValueSet that the path names
 */
public record ValueSetRequest(
    Terminology terminology,
    boolean isR5,
    List<Map.Entry<String, String>> query,
    @Nullable JsonNode body,
    @Nullable JsonNode instance) {}
