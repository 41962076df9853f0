package dev.kindred.api.access;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the caller of a request may do, as a verified token says. */
public final class Grant {
  /** Where access control is off. */
  public static final Grant OPEN = withoutToken("system/*.*");

  /** On a route that takes no token. */
  public static final Grant NOTHING = withoutToken("");

  private final @Nullable String token;
  private final TokenClaims claims;
  private final @Nullable FhirUser user;
  private final List<SmartScope> scopes;
  private final String ignored;
  private final boolean needsWarrant;
  private final @Nullable String warrant;

  private Grant(@Nullable String token, TokenClaims claims, boolean staffOfOwnPatients) {
    FhirUser named = claims.fhirUser() == null ? null : FhirUser.of(claims.fhirUser());
    boolean family = named != null && named.isFamily();
    Set<String> reasons = new LinkedHashSet<>();
    List<SmartScope> usable = new ArrayList<>();
    for (String word : claims.scopes()) {
      SmartScope.parse(word)
          .map(scope -> family ? scope.atMost(ScopeLevel.USER) : scope)
          .ifPresent(
              scope ->
                  whyUseless(scope.level(), claims, named, staffOfOwnPatients)
                      .ifPresentOrElse(
                          why ->
                              reasons.add(
                                  ". Its "
                                      + scope.level().code()
                                      + "/ scopes grant nothing, as "
                                      + why),
                          () -> usable.add(scope)));
    }
    this.token = token;
    this.claims = claims;
    this.user = named;
    this.scopes = List.copyOf(usable);
    this.ignored =
        String.join("", reasons)
            + (family && claims.scopes().stream().anyMatch(word -> word.startsWith("system/"))
                ? ". Its system/ scopes count as user/ scopes, as its fhirUser is a patient or a caregiver"
                : "");
    this.needsWarrant =
        named != null
            && (named.kind() == FhirUser.Kind.RELATED_PERSON
                || (named.kind() == FhirUser.Kind.PRACTITIONER && staffOfOwnPatients));
    this.warrant = null;
  }

  private Grant(Grant grant, @Nullable String warrant) {
    this.token = grant.token;
    this.claims = grant.claims;
    this.user = grant.user;
    this.scopes = grant.scopes;
    this.ignored = grant.ignored;
    this.needsWarrant = grant.needsWarrant;
    this.warrant = warrant;
  }

  /**
   * Takes the claims of a token whose signature, issuer, audience and times are checked.
   *
   * @param staffOfOwnPatients whether staff reach only those whose general practitioner they are
   */
  public static Grant of(String token, TokenClaims claims, boolean staffOfOwnPatients) {
    return new Grant(token, claims, staffOfOwnPatients);
  }

  private static Grant withoutToken(String scope) {
    return new Grant(
        null, new TokenClaims(Agent.ANONYMOUS, List.of(scope), List.of(), null, List.of()), false);
  }

  private static Optional<String> whyUseless(
      ScopeLevel level, TokenClaims claims, @Nullable FhirUser user, boolean staffOfOwnPatients) {
    if (level == ScopeLevel.PATIENT
        && claims.patients().isEmpty()
        && (user == null || !user.isFamily())) {
      return Optional.of("it names no patient");
    }
    if (level == ScopeLevel.USER && user != null && user.kind() == FhirUser.Kind.UNKNOWN) {
      return Optional.of(
          "its fhirUser refers to no Patient, RelatedPerson, Practitioner or PractitionerRole");
    }
    if (level == ScopeLevel.USER && user == null && staffOfOwnPatients) {
      return Optional.of("staff reach only their own patients here, and it has no fhirUser");
    }
    return Optional.empty();
  }

  /** The token itself, which the gateway hands on for a service to verify. */
  public Optional<String> token() {
    return Optional.ofNullable(token);
  }

  public TokenClaims claims() {
    return claims;
  }

  public Agent agent() {
    return claims.agent();
  }

  /**
   * Whose share of a limited resource the request uses. All requests without a token have one
   * share. Empty where access control is off, and callers cannot be told apart.
   */
  public Optional<String> caller() {
    if (token == null) {
      return scopes.isEmpty() ? Optional.of("") : Optional.empty();
    }
    // An application may get the tokens of all its patients under one subject.
    return Optional.of(agent().key() + "\n" + context());
  }

  /** Whom the token is for, beside its agent. */
  public String context() {
    String patients = String.join("\n", patients());
    return patients.isEmpty() && user != null && user.isFamily()
        ? "\n" + user.reference()
        : patients;
  }

  /** The patient claim: ids or references. */
  public List<String> patients() {
    return claims.patients();
  }

  public Optional<FhirUser> user() {
    return Optional.ofNullable(user);
  }

  /** Whether its reach depends on stored records, for which a service needs a warrant. */
  public boolean needsWarrant() {
    return needsWarrant;
  }

  /** As it came from relatedperson-service, and not yet checked. */
  public Optional<String> warrant() {
    return Optional.ofNullable(warrant);
  }

  public Grant withWarrant(@Nullable String other) {
    return needsWarrant ? new Grant(this, other) : this;
  }

  public boolean allows(RequiredScope need) {
    for (SmartScope scope : scopes) {
      if (need.isMetBy(scope)) {
        return true;
      }
    }
    return false;
  }

  /** The types that it may search; or all if there are none, so that a refusal names them. */
  public Set<StoredType> searchableTypes() {
    Set<StoredType> types = EnumSet.allOf(StoredType.class);
    types.removeIf(type -> !allows(RequiredScope.of(type, Permission.SEARCH)));
    return types.isEmpty() ? EnumSet.allOf(StoredType.class) : types;
  }

  /** The scopes that meet a need: those without a query, or else those of the widest level. */
  public List<SmartScope> meeting(RequiredScope need) {
    List<SmartScope> all = scopes.stream().filter(need::isMetBy).toList();
    if (all.size() <= 1) {
      return all;
    }
    List<SmartScope> whole = all.stream().filter(scope -> scope.query() == null).toList();
    ScopeLevel widest = widest(all);
    return whole.isEmpty() ? all.stream().filter(scope -> scope.level() == widest).toList() : whole;
  }

  private static ScopeLevel widest(List<SmartScope> some) {
    return some.stream()
        .map(SmartScope::level)
        .max(Comparator.naturalOrder())
        .orElse(ScopeLevel.PATIENT);
  }

  /** In what capacity it meets a need. */
  public CallerRole role(RequiredScope need) {
    ScopeLevel level = widest(meeting(need));
    if (level == ScopeLevel.SYSTEM) {
      return CallerRole.SYSTEM;
    }
    if (user == null) {
      return level == ScopeLevel.USER ? CallerRole.STAFF : CallerRole.PATIENT;
    }
    return switch (user.kind()) {
      case PATIENT -> CallerRole.PATIENT;
      case PRACTITIONER -> CallerRole.STAFF;
      case RELATED_PERSON, UNKNOWN -> CallerRole.CAREGIVER;
    };
  }

  /** The bits of the labels that it is cleared for, should it act as staff. */
  public int clearance() {
    int bits = 0;
    for (SecurityLabel label : List.of(SecurityLabel.R, SecurityLabel.V)) {
      if (claims.clearance().contains(label.name())) {
        bits |= label.bits();
      }
    }
    return bits;
  }

  /** Whether it meets a need only for some patients. */
  public boolean confines(RequiredScope need) {
    CallerRole role = role(need);
    return role != CallerRole.SYSTEM
        && (role != CallerRole.STAFF || needsWarrant || !patients().isEmpty());
  }

  /** Whether it may read every record of the type that it may update. */
  public boolean readsWhatItUpdates(StoredType type) {
    List<SmartScope> own = meeting(RequiredScope.of(type, Permission.READ));
    return meeting(RequiredScope.of(type, Permission.UPDATE)).stream()
        .allMatch(theirs -> own.stream().anyMatch(scope -> goesAsFar(scope, theirs)));
  }

  private boolean goesAsFar(SmartScope scope, SmartScope other) {
    // A patient's user/ scopes reach only themselves, whom the claim need not name.
    boolean apart =
        scope.level() == ScopeLevel.USER && user != null && user.kind() == FhirUser.Kind.PATIENT;
    return (scope.level() == other.level()
            || (scope.level().compareTo(other.level()) > 0 && !apart))
        && (scope.query() == null || scope.query().equals(other.query()));
  }

  public boolean hasQueries() {
    return scopes.stream().anyMatch(scope -> scope.query() != null);
  }

  /** Whether a record that it cannot find may be there all the same. */
  public boolean mayMissRecords() {
    return hasQueries() || scopes.stream().anyMatch(scope -> scope.level() != ScopeLevel.SYSTEM);
  }

  /** Refuses with a 403 that names what is missing. */
  public Grant require(Collection<RequiredScope> needs) {
    for (RequiredScope need : needs) {
      if (!allows(need)) {
        throw refusal(needs);
      }
    }
    return this;
  }

  private Refusal refusal(Collection<RequiredScope> needs) {
    ScopeLevel level = scopes.stream().map(SmartScope::level).findFirst().orElse(ScopeLevel.USER);
    String missing =
        needs.stream()
            .filter(need -> !allows(need))
            .map(need -> need.example(level))
            .distinct()
            .collect(Collectors.joining(" "));
    return Refusal.of(
            403,
            IssueType.FORBIDDEN,
            "The token's scopes do not allow this; it needs " + missing + " or wider" + ignored)
        .withHeader(
            "WWW-Authenticate", "Bearer error=\"insufficient_scope\", scope=\"" + missing + '"');
  }
}
