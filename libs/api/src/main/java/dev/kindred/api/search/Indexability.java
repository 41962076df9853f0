package dev.kindred.api.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.StaticType;
import dev.kindred.fhir.fhirpath.TypeInference;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/** Refuses a SearchParameter whose expression could never give an index value. */
public final class Indexability {
  /** What each type of parameter indexes, subtypes included (FHIR search.html#type-mapping). */
  private static final Map<String, List<String>> INDEXED =
      Map.of(
          "token",
          List.of(
              "CodeableConcept",
              "CodeableReference",
              "Coding",
              "Identifier",
              "ContactPoint",
              "boolean",
              "string",
              "uri",
              "integer"),
          "string",
          List.of("string", "uri", "HumanName", "Address"),
          "date",
          List.of("date", "dateTime", "instant", "Period", "Timing"),
          "number",
          List.of("integer", "integer64", "decimal", "Range"),
          "quantity",
          List.of("Quantity", "Range", "Money"),
          "reference",
          List.of("Reference", "CodeableReference", "uri"),
          "uri",
          List.of("uri"));

  private static final String PATH = "SearchParameter.expression";

  private final Definitions definitions;
  private final ParameterCompiler compiler;

  public Indexability(Definitions definitions, ParameterCompiler compiler) {
    this.definitions = definitions;
    this.compiler = compiler;
  }

  /** {@code siblings} are the type's definitions, among which a composite finds its parts. */
  public void require(StoredType base, ObjectNode definition, List<ObjectNode> siblings) {
    new Indexability(Definitions.of(ExpressionRelease.of(definition)), compiler)
        .check(base, definition, siblings);
  }

  private void check(StoredType base, ObjectNode definition, List<ObjectNode> siblings) {
    String whole = ParameterCompiler.grouped(definition.path("expression").asText());
    Set<StaticType> root = Set.of(StaticType.ofResource(base.fhirName()));
    // The whole first: a syntax error may lie in a branch for another type.
    placed(PATH, () -> runnable(whole));
    Set<StaticType> shapes = shapes(PATH, base, compiler.branchesFor(base, whole), root);
    String type = definition.path("type").asText();
    if (!type.equals("composite")) {
      requireIndexed(PATH, type, shapes);
      return;
    }
    if (shapes.stream().anyMatch(shape -> shape.origin() == StaticType.Origin.COMPUTED)) {
      throw fault(
          PATH,
          "gives a computed value; allowed for a composite: the element that holds its components");
    }
    for (int i = 0; i < definition.path("component").size(); i++) {
      String path = "SearchParameter.component[" + i + "]";
      String partType = ParameterCompiler.part(definition, i, siblings).path("type").asText();
      if (!INDEXED.containsKey(partType)) {
        throw fault(
            path + ".definition", "names a composite; allowed: a parameter of any other type");
      }
      String expression =
          ParameterCompiler.grouped(
              definition.path("component").path(i).path("expression").asText());
      requireIndexed(
          path + ".expression", partType, shapes(path + ".expression", base, expression, shapes));
    }
  }

  private Set<StaticType> shapes(
      String path, StoredType base, String expression, Set<StaticType> focus) {
    Set<StaticType> shapes =
        expression.isBlank()
            ? Set.of()
            : placed(
                path,
                () -> {
                  runnable(expression);
                  return TypeInference.of(expression, base.fhirName(), focus, definitions);
                });
    if (shapes.isEmpty()) {
      throw fault(path, "selects nothing in a " + base.fhirName() + ", which is one of the bases");
    }
    return shapes;
  }

  /** One type of a choice is enough, but each element must have one. */
  private void requireIndexed(String path, String type, Set<StaticType> shapes) {
    List<String> indexed = requireNonNull(INDEXED.get(type));
    Map<String, Set<String>> typesBySource = new LinkedHashMap<>();
    for (StaticType shape : shapes) {
      Set<String> types = typesBySource.computeIfAbsent(shape.source(), source -> new TreeSet<>());
      (shape.type().equals("Extension") ? shape.children("value", definitions) : List.of(shape))
          .forEach(value -> types.add(value.type()));
    }
    typesBySource.forEach(
        (source, types) -> {
          if (types.stream()
              .noneMatch(
                  found -> indexed.stream().anyMatch(each -> definitions.isA(found, each)))) {
            throw fault(
                path,
                "gives %s%s, which a %s parameter cannot index; allowed: %s"
                    .formatted(
                        String.join(" or ", types),
                        types.contains(source) ? "" : " (" + source + ")",
                        type,
                        String.join(", ", indexed)));
          }
        });
  }

  private FhirPath runnable(String expression) {
    FhirPath path = FhirPath.compileCustom(expression, definitions);
    path.requireRunnable(FhirPath.ampleBudget());
    return path;
  }

  private static <T> T placed(String path, Supplier<T> work) {
    try {
      return work.get();
    } catch (TooCostly e) {
      throw Refusal.ofElement(422, IssueType.TOO_COSTLY, path, String.valueOf(e.getMessage()));
    } catch (FhirPathException e) {
      throw fault(path, String.valueOf(e.getMessage()));
    }
  }

  private static Refusal fault(String path, String text) {
    return Refusal.ofElement(IssueType.INVALID, path, text);
  }
}
