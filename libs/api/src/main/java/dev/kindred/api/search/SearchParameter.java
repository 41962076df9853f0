package dev.kindred.api.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A SearchParameter resource, compiled for one resource type. */
public final class SearchParameter {
  /** The property that marks the definition of a user's parameter, also in an offer. */
  public static final String CUSTOM = "custom";

  private final String fingerprint;
  private final boolean isCustom;
  private final StoredType base;
  private final ObjectNode definition;
  private final String code;
  private final ParameterKind kind;
  private final FhirPath expression;
  private final Release release;
  private final @Nullable String obstacle;

  SearchParameter(
      StoredType base,
      ObjectNode definition,
      ParameterKind kind,
      FhirPath expression,
      String fingerprint) {
    this.fingerprint = fingerprint;
    this.isCustom = definition.has(CUSTOM);
    this.base = base;
    this.definition = definition;
    this.code = definition.path("code").asText();
    this.kind = kind;
    this.expression = expression;
    this.release = ExpressionRelease.of(definition);
    this.obstacle = isCustom ? obstacle(expression, kind) : null;
  }

  private static @Nullable String obstacle(FhirPath expression, ParameterKind kind) {
    Budget budget = FhirPath.ampleBudget();
    try {
      expression.requireRunnable(budget);
      if (kind instanceof CompositeKind composite) {
        composite.expressions().forEach(part -> part.requireRunnable(budget));
      }
      return null;
    } catch (TooCostly e) {
      return e.getMessage();
    }
  }

  /**
   * An earlier version of Kindred may have stored a parameter that cannot run. It indexes nothing,
   * so that writes go on, and so it must find nothing either. A new expression starts a reindexing.
   */
  void requireRunnable() {
    if (obstacle != null) {
      throw new TooCostly(obstacle).refusal(subject() + " cannot be used until it is changed: it");
    }
  }

  private String subject() {
    return "The search parameter %s (SearchParameter/%s)"
        .formatted(code, definition.path("id").asText());
  }

  public String code() {
    return code;
  }

  public String type() {
    return definition.path("type").asText();
  }

  /** The resource it was compiled from, which must not be changed. */
  public ObjectNode definition() {
    return definition;
  }

  /** The types that a reference parameter can point at. */
  public List<String> targets() {
    return definition.path("target").valueStream().map(JsonNode::asText).toList();
  }

  public boolean isCustom() {
    return isCustom;
  }

  /** A digest of the users' definitions that decide its index values; empty if none can. */
  public String fingerprint() {
    return fingerprint;
  }

  /** The release of the records that {@link #index} takes. */
  Release release() {
    return release;
  }

  ParameterKind kind() {
    return kind;
  }

  void index(ObjectNode resource, ParameterKind.Sink sink) {
    if (obstacle != null) {
      return;
    }
    try {
      List<TypedValue> elements = expression.evaluate(resource, sink.budget());
      // Beside so many elements, an executable's heap has no room to find that out by indexing.
      if (elements.size() > IndexValues.MAX_VALUES) {
        throw IndexValues.tooMany(this);
      }
      ParameterKind.indexAll(kind, elements, sink);
    } catch (TooCostly e) {
      throw e.refusal(subject() + " fails on this record: it");
    } catch (FhirPathException | ArithmeticException | NumberFormatException e) {
      throw failure(String.valueOf(e.getMessage()));
    }
  }

  Refusal failure(String reason) {
    return Refusal.of(422, IssueType.PROCESSING, subject() + " fails on this record: " + reason);
  }

  /** Whether its values stand in a column of their own, and so need no index values. */
  boolean isColumn() {
    return code.equals("_id") || code.equals("_lastUpdated");
  }

  /** Whether its target is the record's patient key. */
  boolean isPatient() {
    return code.equals("patient") && base.hasOnePatient();
  }

  /** Whether one of its values is, as a rule, on few records. */
  boolean isSelective() {
    return code.equals("identifier")
        || code.equals("encounter")
        || code.equals("link")
        || code.equals("patient");
  }

  /**
   * The stored form of a key (64-bit FNV-1a). A collision is harmless, since a key only narrows the
   * rows in which the values are then checked.
   */
  long hash(String key) {
    // "name", "family" and "given" index the same texts, so all strings share their keys.
    String scope = kind instanceof ReadingKind reading ? reading.keyScope() : code;
    String scoped = base.code() + (kind instanceof StringKind ? "" : scope) + " " + key;
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < scoped.length(); i++) {
      hash = (hash ^ scoped.charAt(i)) * 0x100000001b3L;
    }
    return hash;
  }
}
