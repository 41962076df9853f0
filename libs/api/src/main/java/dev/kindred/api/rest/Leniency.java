package dev.kindred.api.rest;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.access.Activity;
import dev.kindred.api.access.CallerRole;
import dev.kindred.api.access.Grant;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What {@code Prefer: handling=lenient} lets a request ignore (FHIR search.html#errors): anything
 * that Kindred does not know, unless it may have been meant to say whose records are wanted, or to
 * hold something back.
 *
 * @param isConfined whether the route or the token leaves no room for other patients
 */
public record Leniency(boolean isAsked, boolean isConfined, boolean writes) {
  public static final Leniency NONE = new Leniency(false, false, false);

  private static final String TYPE = "_type";

  /** With a value, each of these says whose records are wanted. */
  private static final Pattern CONFINING =
      Pattern.compile("_id|(patient|subject)(:Patient|:identifier)?");

  private static final List<String> ABOUT_PEOPLE =
      List.of("patient", "subject", "identifier", "encounter", "agent", "entity", "_typeFilter");
  private static final Pattern NAME_ABOUT_PEOPLE =
      Pattern.compile("(?i)_?ids?\\b|_(has|list)\\b|.*(patient|subject)");
  private static final Pattern VALUE_ABOUT_PEOPLE =
      Pattern.compile(
          "\\b(Patient|RelatedPerson|FamilyMemberHistory|List|Group|Encounter)/|\\b(patient|subject)\\b[=. :]");
  private static final List<String> HOLDING_BACK_READS = List.of("anonymous");
  private static final List<String> HOLDING_BACK_WRITES = List.of("dryRun", "preview", "source");

  public static Leniency of(FhirRequest request) {
    Interaction interaction = request.route().interaction();
    // What an erasure takes too much cannot be brought back.
    if (!request.preferences().lenient()
        || interaction.activity() == Activity.ERASE
        || request.header("If-None-Exist").isPresent()) {
      return NONE;
    }
    boolean isConfined =
        switch (interaction.target()) {
          case SERVER, TYPE, PATIENTS, AUDIT_TRAIL -> isOfOnePatient(request);
          default -> true;
        };
    return new Leniency(
        true, isConfined, !interaction.isSafe() && interaction.activity() != Activity.EXPORT);
  }

  private static boolean isOfOnePatient(FhirRequest request) {
    Grant grant = request.grant();
    return grant.patients().size() <= 1
        && request.route().requiredScopes(request.headers()).stream()
            .allMatch(need -> grant.role(need) == CallerRole.PATIENT);
  }

  /**
   * Takes out the faulty parameters that may be ignored, and refuses all the others at once.
   *
   * @param faultOf what is wrong with a parameter, if anything is
   */
  public Screened screen(Query query, Function<Query.Parameter, Optional<String>> faultOf) {
    List<Query.Parameter> kept = new ArrayList<>();
    Map<Query.Parameter, String> faults = new LinkedHashMap<>();
    for (Query.Parameter given : query.parameters()) {
      faultOf
          .apply(given)
          .ifPresentOrElse(fault -> faults.put(given, fault), () -> kept.add(given));
    }
    if (faults.isEmpty()) {
      return new Screened(query, List.of());
    }
    boolean confined =
        isConfined
            || kept.stream()
                .anyMatch(
                    given -> CONFINING.matcher(given.name()).matches() && !given.value().isEmpty());
    Set<Issue> notes = new LinkedHashSet<>();
    Set<Issue> refused = new LinkedHashSet<>();
    faults.forEach(
        (given, fault) -> {
          Optional<String> objection = isAsked ? objection(given, confined) : Optional.of("");
          Issue issue =
              Refusal.ofParameter(
                      IssueType.NOT_SUPPORTED, given.name(), fault + objection.orElse(""))
                  .issues()
                  .get(0);
          if (objection.isPresent()) {
            refused.add(issue);
          } else {
            notes.add(ignored(issue));
          }
        });
    if (!refused.isEmpty()) {
      throw new Refusal(400, List.copyOf(refused));
    }
    return new Screened(new Query(kept), List.copyOf(notes));
  }

  /** As {@link #screen}, where a parameter is faulty if an interaction does not have its name. */
  public Screened screenNames(Query query, Set<String> known, String interaction) {
    return screen(
        query,
        given -> {
          if (known.contains(given.name()) || Query.FORMAT_PARAMETERS.contains(given.name())) {
            return Optional.empty();
          }
          Set<String> allowed = new TreeSet<>(known);
          allowed.addAll(Query.FORMAT_PARAMETERS);
          return Optional.of(
              "unknown parameter for %s; %s"
                  .formatted(interaction, Nearest.advice(given.name(), allowed)));
        });
  }

  /** Whether an unknown parameter in a posted Parameters may be ignored. */
  public boolean ignores(String name) {
    return isAsked && objection(new Query.Parameter(name, ""), isConfined).isEmpty();
  }

  private Optional<String> objection(Query.Parameter given, boolean confined) {
    String code = given.name().split("[:.]", 2)[0];
    if (Nearest.to(code, writes ? HOLDING_BACK_WRITES : HOLDING_BACK_READS).isPresent()) {
      return Optional.of(
          ". Lenient handling does not cover it, as it may be meant to hold something back");
    }
    boolean aboutPeople =
        Nearest.to(code, ABOUT_PEOPLE).isPresent()
            || NAME_ABOUT_PEOPLE.matcher(given.name()).lookingAt()
            || VALUE_ABOUT_PEOPLE.matcher(given.value()).find();
    return aboutPeople && !confined
        ? Optional.of(
            ". Lenient handling does not cover it, as the request would then reach other patients")
        : Optional.empty();
  }

  /**
   * Takes the unknown keys out of a {@code _sort}. A strict one is left for its reader to refuse.
   */
  public Screened screenSort(Screened before, Predicate<String> isKnown) {
    return screenItems(before, "_sort", isKnown);
  }

  /** The same for a {@code _type}, unless none would be left, which means every type. */
  public Screened screenTypes(Query query) {
    Screened all = new Screened(query, List.of());
    Screened stored = screenItems(all, TYPE, name -> StoredType.named(name).isPresent());
    return stored.query().all(TYPE).isEmpty() ? all : stored;
  }

  private Screened screenItems(Screened before, String name, Predicate<String> isKnown) {
    if (!isAsked) {
      return before;
    }
    Map<Boolean, List<String>> items =
        before.query().items(name).stream()
            .map(String::strip)
            .collect(Collectors.partitioningBy(isKnown));
    List<String> known = requireNonNull(items.get(true));
    List<String> unknown = requireNonNull(items.get(false));
    if (unknown.isEmpty()) {
      return before;
    }
    Query rest = before.query().without(name);
    List<Issue> notes = new ArrayList<>(before.notes());
    String found = Issue.quote(String.join(",", unknown));
    notes.add(
        ignored(
            Refusal.ofParameter(IssueType.NOT_SUPPORTED, name, found + " is not supported here")
                .issues()
                .get(0)));
    return new Screened(known.isEmpty() ? rest : rest.with(name, String.join(",", known)), notes);
  }

  /** The warning that stands for a fault which was passed over. */
  public static Issue ignored(Issue fault) {
    return new Issue(
        Severity.WARNING, fault.type(), fault.expression(), fault.text() + ". It was ignored");
  }
}
