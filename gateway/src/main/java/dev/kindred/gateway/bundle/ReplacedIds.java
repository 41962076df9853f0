package dev.kindred.gateway.bundle;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.patch.Patch;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.ReferenceTarget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The entries of a Bundle that are stored under another id than their sender knows them by, as that
 * of a POST is. A link by such an id would dangle, or reach a stranger who has it here. So it is
 * spelt as the entry's {@code fullUrl} where that is certain, and refused otherwise.
 */
final class ReplacedIds {
  private static final String UUID = "urn:uuid:";

  /** An entry that stores a record; {@code fullUrl} is empty if it has none. */
  private record Stored(int index, String fullUrl) {}

  private final boolean isTransaction;
  private final LocalBases bases;
  private final Set<String> fullUrls = new HashSet<>();
  private final Map<String, Stored> byFullUrl = new HashMap<>();

  /** Under names such as {@code Patient/1}. */
  private final Map<String, List<Stored>> bySentId = new HashMap<>();

  private boolean metOtherBase;

  ReplacedIds(boolean isTransaction, FhirRequest request, LocalBases known) {
    this.isTransaction = isTransaction;
    bases =
        new LocalBases(
            Stream.of(
                    known.urls().stream(),
                    Stream.of(request.base()),
                    Arrays.stream(Release.values()).map(request::baseOf))
                .flatMap(urls -> urls)
                .collect(Collectors.toSet()));
  }

  /** Takes an entry as it was sent: one that is refused must not lend its id to a stranger. */
  void add(int index, JsonNode entry, JsonNode resource) {
    String method = entry.at("/request/method").asText();
    if (!Set.of("POST", "PUT", "PATCH").contains(method)) {
      return;
    }
    Stored stored = new Stored(index, entry.path("fullUrl").asText());
    fullUrls.add(stored.fullUrl());
    String url = entry.at("/request/url").asText().split("\\?", 2)[0];
    List<String> path = List.of(url.split("/", -1));
    String last = path.get(path.size() - (url.endsWith("/") ? 2 : 1));
    String type = method.equals("PATCH") ? last : resource.path("resourceType").asText();
    String id = resource.path("id").asText();
    boolean isPost = method.equals("POST");
    if (isPost && !last.equals(type)) {
      // An operation, which stores nothing.
      return;
    }
    String keptName = method.equals("PUT") ? type + "/" + id : lastTwo(path);
    if (isPost || !("/" + stored.fullUrl()).endsWith("/" + keptName)) {
      byFullUrl.putIfAbsent(stored.fullUrl(), stored);
    }
    if (isPost && Ids.isValid(id)) {
      know(type, id, stored);
    }
    if (stored.fullUrl().startsWith(UUID) && last.equals(type)) {
      String uuid = stored.fullUrl().substring(UUID.length());
      if (!uuid.equals(id)) {
        know(type, uuid, stored);
      }
    }
  }

  private static String lastTwo(List<String> path) {
    return String.join("/", path.subList(Math.max(0, path.size() - 2), path.size()));
  }

  private void know(String type, String id, Stored stored) {
    bySentId.computeIfAbsent(type + "/" + id, unused -> new ArrayList<>()).add(stored);
  }

  /** Those of the entries that store a record, as only such an entry can be linked to. */
  Set<String> fullUrls() {
    return fullUrls;
  }

  /** Whether a link had a replaced id under a base that is not known to be this server's. */
  boolean metOtherBase() {
    return metOtherBase;
  }

  /** The entry with the links in its resource or patch resolved. Changes {@code resource}. */
  EntryRequest inResource(EntryRequest entry, ObjectNode resource) {
    boolean changed =
        Links.replace(
            resource,
            entry,
            (text, isReference) ->
                isReference ? reference(text, entry) : certain(text, entry).orElse(text));
    FhirRequest sent = entry.request();
    FhirRequest request =
        changed
            ? sent.derived(sent.route(), sent.query(), sent.headers(), Json.bytes(resource))
            : sent;
    if (entry.interaction().method().equals("PATCH")) {
      for (String text : Patch.of(request).texts().references()) {
        String meant = reference(text, entry);
        if (!meant.equals(text)) {
          throw refusal(text, "names an entry whose id is replaced; write " + Issue.quote(meant));
        }
      }
    }
    return entry.with(request);
  }

  /** A search must mean by Patient/7 what the entry's resource means by it. */
  EntryRequest inSearch(EntryRequest entry) {
    FhirRequest request = entry.request();
    return entry.with(
        entry.interaction().isSafe()
            ? request.withQuery(search(request.query(), entry))
            : ConditionalSearch.of(request)
                .map(condition -> ConditionalSearch.replace(request, search(condition, entry)))
                .orElse(request));
  }

  private Query search(Query search, EntryRequest from) {
    return Links.replace(
        search,
        (parameter, value) -> {
          String link = Ids.isValid(value) ? typeOf(parameter) + "/" + value : value;
          // An entry's own condition looks for what is stored already.
          if (candidates(link, from).stream().allMatch(to -> to.index() == from.index())) {
            return value;
          }
          String resolved = resolved(link, from);
          return named(resolved, from).orElse(resolved);
        });
  }

  /** The type that a bare id has as the value of this parameter; empty if that is not known. */
  private static String typeOf(String parameter) {
    return parameter.equals("patient") || parameter.equals("subject")
        ? "Patient"
        : parameter.contains(":") ? parameter.substring(parameter.indexOf(':') + 1) : "";
  }

  private String reference(String text, EntryRequest from) {
    if (!Links.isSearch(text)) {
      return resolved(text, from);
    }
    String[] parts = text.split("\\?", 2);
    Query sent = Query.parse(parts[1]);
    Query meant = search(sent, from);
    return meant.equals(sent) ? text : meant.appendedTo(parts[0]);
  }

  private String resolved(String link, EntryRequest from) {
    List<Stored> candidates = candidates(link, from);
    if (candidates.isEmpty()) {
      return link;
    }
    return certain(link, from).orElseThrow(() -> uncertain(link, candidates, from));
  }

  /** The entries with a replaced id that the link may mean. */
  private List<Stored> candidates(String link, EntryRequest from) {
    Optional<String> named = named(link, from);
    if (named.isPresent()) {
      return Stream.ofNullable(byFullUrl.get(named.get())).toList();
    }
    String plain = Links.withoutSuffix(link);
    ReferenceTarget target = bases.resolve(plain);
    if (!target.local() && target.type() != null) {
      metOtherBase |= bySentId.containsKey(target.type() + "/" + idIn(plain));
    }
    return bySentId.getOrDefault(target.normalForm(), List.of());
  }

  /**
   * The link as a transaction will follow it. Beyond FHIR bundle.html#references, an id that is the
   * UUID of a fullUrl is certain, since no stranger has it.
   */
  private Optional<String> certain(String link, EntryRequest from) {
    List<Stored> candidates = candidates(link, from);
    if (candidates.size() != 1 || (!isTransaction && candidates.get(0).index() != from.index())) {
      return Optional.empty();
    }
    if (named(link, from).isPresent()) {
      return Optional.of(link);
    }
    String plain = Links.withoutSuffix(link);
    return Optional.of(candidates.get(0).fullUrl())
        .filter(fullUrl -> fullUrl.equals(UUID + idIn(plain)))
        .map(fullUrl -> fullUrl + link.substring(plain.length()));
  }

  private Optional<String> named(String link, EntryRequest from) {
    return Links.entryNamed(link, Links.base(from), fullUrls);
  }

  private static String idIn(String link) {
    return link.substring(link.lastIndexOf('/') + 1);
  }

  private Refusal uncertain(String link, List<Stored> candidates, EntryRequest from) {
    if (named(link, from).isPresent()) {
      return refusal(
          link, "names another entry, but the entries of a batch stand alone; send a transaction");
    }
    Stored other = candidates.get(0);
    return refusal(
        link,
        "has the id by which Bundle.entry["
            + other.index()
            + "] was sent, but the server chooses that record's id, so the link would dangle or reach another record. To link to the entry, "
            + (isTransaction ? "" : "send a transaction and ")
            + fullUrlAdvice(other.fullUrl())
            + "; to keep the id, send the entry as a PUT; if the link means a stored record, take the id out of the entry");
  }

  private static String fullUrlAdvice(String fullUrl) {
    return fullUrl.isEmpty()
        ? "give it a fullUrl such as urn:uuid:… and refer to that"
        : "refer to its fullUrl, " + Issue.quote(fullUrl);
  }

  private static Refusal refusal(String link, String fault) {
    return Refusal.of(400, IssueType.INVALID, "The link " + Issue.quote(link) + " " + fault);
  }
}
