package dev.kindred.api.rest;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** The parameters of a URL or a form, decoded, in their order. */
public record Query(List<Parameter> parameters) {
  public static final Query EMPTY = new Query(List.of());

  /** Parameters that choose the reply's format, which any interaction takes. */
  public static final Set<String> FORMAT_PARAMETERS = Set.of("_format", "_pretty");

  private static final int MAX_PARAMETERS = 200;

  /** One name and its value. */
  public record Parameter(String name, String value) {}

  public static Query parse(String encoded) {
    List<Parameter> parameters = new ArrayList<>();
    for (int start = 0, end; start < encoded.length(); start = end + 1) {
      end = encoded.indexOf('&', start);
      end = end < 0 ? encoded.length() : end;
      if (end > start) {
        String[] pair = encoded.substring(start, end).replace('+', ' ').split("=", 2);
        parameters.add(
            new Parameter(
                PercentEncoding.decode(pair[0]),
                pair.length == 1 ? "" : PercentEncoding.decode(pair[1])));
      }
      if (parameters.size() > MAX_PARAMETERS) {
        throw Refusal.of(
            400,
            IssueType.TOO_COSTLY,
            "The request has more than the limit of " + MAX_PARAMETERS + " parameters");
      }
    }
    return new Query(parameters);
  }

  public boolean isEmpty() {
    return parameters.isEmpty();
  }

  public List<String> all(String name) {
    List<String> values = new ArrayList<>();
    for (Parameter parameter : parameters) {
      if (parameter.name().equals(name)) {
        values.add(parameter.value());
      }
    }
    return values;
  }

  /** The items of a parameter whose values are lists with commas, as they were written. */
  public List<String> items(String name) {
    return all(name).stream().flatMap(list -> Stream.of(list.split(",", -1))).toList();
  }

  /** The value of a parameter that cannot have two. */
  public Optional<String> single(String name) {
    List<String> values = all(name);
    for (String value : values) {
      if (!value.equals(values.get(0))) {
        throw Refusal.ofParameter(
            IssueType.INVALID,
            name,
            "found both %s and %s; allowed: one value"
                .formatted(Issue.quote(values.get(0)), Issue.quote(value)));
      }
    }
    return values.isEmpty() ? Optional.empty() : Optional.of(values.get(0));
  }

  public Query with(String name, String value) {
    return and(new Query(List.of(new Parameter(name, value))));
  }

  public Query and(Query other) {
    return new Query(Stream.concat(parameters.stream(), other.parameters.stream()).toList());
  }

  public Query without(Collection<String> names) {
    return new Query(
        parameters.stream().filter(parameter -> !names.contains(parameter.name())).toList());
  }

  public Query without(String name) {
    return without(Set.of(name));
  }

  /** With the {@code _sort:asc} and {@code _sort:desc} of DSTU2 in today's spelling. */
  Query withSortRespelt() {
    return new Query(
        parameters.stream()
            .map(
                given ->
                    switch (given.name()) {
                      case "_sort:asc" -> new Parameter("_sort", given.value());
                      case "_sort:desc" ->
                          new Parameter("_sort", "-" + given.value().replace(",", ",-"));
                      default -> given;
                    })
            .toList());
  }

  public String encoded() {
    StringJoiner text = new StringJoiner("&");
    for (Parameter parameter : parameters) {
      text.add(
          PercentEncoding.encode(parameter.name())
              + "="
              + PercentEncoding.encode(parameter.value()));
    }
    return text.toString();
  }

  public String appendedTo(String url) {
    return isEmpty() ? url : url + "?" + encoded();
  }
}
