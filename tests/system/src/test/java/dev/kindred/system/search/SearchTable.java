package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.Records;
import dev.kindred.system.harness.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Records with short labels, and a check of which of them a search finds. */
final class SearchTable {
  private final FhirClient fhir;
  private final String prefix = Records.newId() + "-";

  private final List<String> ids = new ArrayList<>();

  SearchTable(FhirClient fhir) {
    this.fhir = fhir;
  }

  /** Stores the record. An {@code @} in it, or in a search, stands for this table's own word. */
  void add(String label, ObjectNode record) {
    ids.add("@" + label);
    record.withObjectProperty("meta").withArrayProperty("tag").addObject().put("code", "@");
    fhir.put(record(record.put("id", "@" + label))).expect(201);
  }

  JsonNode record(ObjectNode record) {
    return JsonReader.read(own(Json.text(record)));
  }

  Reply get(String search) {
    return fhir.get(own(search));
  }

  /** Asserts what a search finds among this table's records, by their keys and by their ids. */
  void assertMatches(String search, @Nullable String labels) {
    for (String scope : scopes()) {
      assertThat(labels(get(search + scope)))
          .as(search + scope)
          .containsExactlyInAnyOrderElementsOf(split(labels));
    }
  }

  /** Asserts the order too, whatever the size of the pages. */
  void assertOrder(String search, String labels) {
    for (String scope : scopes()) {
      for (int count : List.of(1, 2, 50)) {
        String paged = search + scope + "&_count=" + count;
        assertThat(labels(get(paged))).as(paged).containsExactlyElementsOf(split(labels));
      }
    }
  }

  /** The labels of the included records on one page. */
  List<String> included(Reply page) {
    return page.expect(200).entries().stream()
        .filter(entry -> entry.at("/search/mode").asText().equals("include"))
        .map(entry -> entry.at("/resource/id").asText().replace(prefix, ""))
        .toList();
  }

  static List<String> split(@Nullable String labels) {
    return labels == null ? List.of() : List.of(labels.split(" +", -1));
  }

  private List<String> scopes() {
    return List.of("&_tag=@", "&_id=" + String.join(",", ids));
  }

  /** Asserts that GET and POST both find these labels, given with spaces between. */
  void assertFinds(String type, String query, @Nullable String labels) {
    List<String> expected = split(labels);
    String criteria = own(query) + "&_count=1000";
    assertThat(labels(fhir.get(type + "?" + criteria)))
        .as("GET %s?%s", type, query)
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(labels(fhir.postForm(type.isEmpty() ? "_search" : type + "/_search", criteria)))
        .as("POST %s/_search with %s", type, query)
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  private List<String> labels(Reply first) {
    return Stream.iterate(first.expect(200), Objects::nonNull, page -> fhir.next(page).orElse(null))
        .flatMap(page -> page.ids().stream())
        .filter(id -> id.startsWith(prefix))
        .map(id -> id.substring(prefix.length()))
        .toList();
  }

  String own(String text) {
    return text.replace("@", prefix);
  }
}
