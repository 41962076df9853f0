package dev.kindred.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A client that keeps a copy of one family through {@code $changes}. */
public final class Device {
  private final FhirClient fhir;
  private final String url;
  private final Map<String, JsonNode> copy = new TreeMap<>();
  private String cursor = "";

  /** Takes the URL of {@code $changes}, ending in {@code ?} or {@code &}. */
  public Device(FhirClient fhir, String url) {
    this.fhir = fhir;
    this.url = url;
  }

  public static String cursorOf(Reply page) {
    return page.expect(200).json().at("/meta/tag/0/code").asText();
  }

  /** Applies all that is new, and returns it as {@code Type/id} or {@code -Type/id}. */
  public List<String> sync() {
    List<String> changes = new ArrayList<>();
    for (Reply page : fhir.pages(url + "cursor=" + cursor)) {
      for (JsonNode entry : page.entries()) {
        if (entry.at("/request/method").asText().equals("DELETE")) {
          assertThat(entry.has("resource")).isFalse();
          copy.remove(entry.at("/request/url").asText());
          changes.add("-" + entry.at("/request/url").asText());
        } else {
          copy.put(Records.path(entry.path("resource")), entry.path("resource"));
          changes.add(Records.path(entry.path("resource")));
        }
      }
      cursor = cursorOf(page);
    }
    return changes;
  }

  public Collection<JsonNode> records() {
    return copy.values();
  }

  public String cursor() {
    return cursor;
  }
}
