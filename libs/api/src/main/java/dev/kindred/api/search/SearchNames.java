package dev.kindred.api.search;

import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.terminology.Terminology;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** The names in a search: which parameter each one uses, and what to do about an unknown one. */
public final class SearchNames {
  /** Parameters that shape the reply and select nothing. */
  public static final Set<String> RESULT_PARAMETERS =
      Set.of(
          PageSize.PARAMETER,
          Cursor.PARAMETER,
          Offset.PARAMETER,
          Sort.PARAMETER,
          Total.PARAMETER,
          "_summary",
          "_elements",
          "_format",
          "_pretty");

  private SearchNames() {}

  /** The parameter's code, without a modifier or a chain. */
  public static String code(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (name.charAt(i) == ':' || name.charAt(i) == '.') {
        return name.substring(0, i);
      }
    }
    return name;
  }

  /** The codes of the parameters that a query selects or sorts by. */
  public static Set<String> used(Query query) {
    Set<String> codes = new LinkedHashSet<>();
    for (Query.Parameter parameter : query.parameters()) {
      if (!RESULT_PARAMETERS.contains(parameter.name())) {
        codes.add(code(parameter.name()));
      }
    }
    Sort.of(query).keys().forEach(key -> codes.add(key.code()));
    return codes;
  }

  /**
   * The values of a query that name a value set or a code system, which a user may have stored.
   * RoleCode does not count: its searches are too common to ask the database about it each time.
   */
  public static List<String> vocabularies(Query query) {
    List<String> urls = new ArrayList<>();
    for (Query.Parameter parameter : query.parameters()) {
      String name = parameter.name();
      boolean isSet = name.endsWith(":in") || name.endsWith(":not-in");
      if (isSet || name.endsWith(":below") || name.endsWith(":above")) {
        for (String value : parameter.value().split(",", CriteriaParser.MAX_EXPANDED + 1)) {
          urls.add(isSet ? value : value.substring(0, Math.max(0, value.indexOf('|'))));
        }
      }
    }
    urls.removeIf(url -> url.isEmpty() || url.equals(Terminology.ROLE_CODE));
    return urls;
  }

  /**
   * Takes unknown parameters out of a lenient query, and refuses them in a strict one.
   *
   * @param scope what is searched, for the message
   */
  public static Screened screen(Query query, Set<String> known, String scope, Leniency leniency) {
    Screened screened =
        leniency.screen(
            query,
            given -> {
              String code = code(given.name());
              if (known.contains(code) || RESULT_PARAMETERS.contains(given.name())) {
                // In a strict query, each parameter's reader refuses an empty value.
                return leniency.isAsked() && given.value().isEmpty()
                    ? Optional.of("found an empty value")
                    : Optional.empty();
              }
              Set<String> allowed = new LinkedHashSet<>(known);
              allowed.addAll(new TreeSet<>(RESULT_PARAMETERS));
              return Optional.of(
                  "unknown search parameter for " + scope + "; " + Nearest.advice(code, allowed));
            });
    return leniency.screenSort(screened, key -> known.contains(key.replaceFirst("^-", "")));
  }
}
