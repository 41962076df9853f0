package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns each way of pointing at a resource into that resource's key. */
public final class ReferenceKeys {
  private final LocalBases bases;
  private final Map<String, String> keyByUrl = new HashMap<>();

  public ReferenceKeys(List<SourceResource> sources, LocalBases bases) {
    this.bases = bases;
    for (SourceResource source : sources) {
      if (!source.fullUrl().isEmpty()) {
        keyByUrl.putIfAbsent(source.fullUrl(), source.key());
      }
    }
  }

  /** The key that a Reference means, whether or not that resource is at hand; empty for none. */
  public String of(JsonNode reference, SourceResource from) {
    String literal = reference.path("reference").asText();
    if (literal.isEmpty()) {
      return ofIdentifier(reference.path("identifier"));
    }
    if (literal.startsWith("#")) {
      return literal.length() == 1 ? from.container() : from.container() + literal;
    }
    int type = from.fullUrl().lastIndexOf('/', from.fullUrl().lastIndexOf('/') - 1);
    String sameServer =
        type < 0 ? null : keyByUrl.get(from.fullUrl().substring(0, type + 1) + literal);
    return sameServer != null ? sameServer : of(literal);
  }

  public String of(String literal) {
    int history = literal.lastIndexOf("/_history/");
    String known = keyByUrl.get(history < 0 ? literal : literal.substring(0, history));
    if (known != null) {
      return known;
    }
    var target = bases.resolve(literal);
    return target.local() ? target.type() + "/" + target.address() : target.address();
  }

  public static String ofIdentifier(JsonNode identifier) {
    String value = identifier.path("value").asText();
    return value.isEmpty()
        ? ""
        : PatientKey.ofIdentifier(identifier.path("system").asText(), value).text();
  }
}
