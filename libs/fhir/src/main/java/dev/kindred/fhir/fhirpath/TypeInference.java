package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Nearest;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hl7.fhir.r5.fhirpath.ExpressionNode;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Operation;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine;
import org.hl7.fhir.r5.fhirpath.FHIRPathUtilityClasses.FHIRConstant;
import org.hl7.fhir.r5.model.Base;
import org.jspecify.annotations.Nullable;

/**
 * Works out from the type table what an expression can give, and refuses one that an index cannot
 * use. HL7's own type check needs the full StructureDefinitions, which the services do not hold.
 */
public final class TypeInference {
  private static final int MAX_STEPS = 20_000;
  private static final Set<StaticType> BOOLEAN = Set.of(StaticType.computed("boolean"));
  private static final Set<StaticType> STRING = Set.of(StaticType.computed("string"));
  private static final Pattern TEXT_VARIABLE = Pattern.compile("%(sct|loinc|ucum|`(vs|ext)-.+`)");

  /** Functions whose arguments are run on each item of their input. */
  private static final Set<String> ON_EACH_ITEM =
      Set.of("where", "select", "all", "exists", "sort", "iif", "trace");

  private final Definitions definitions;
  private final StaticType resource;
  private final Set<StaticType> context;
  private final Budget budget = new Budget(MAX_STEPS);

  private TypeInference(Definitions definitions, StaticType resource, Set<StaticType> context) {
    this.definitions = definitions;
    this.resource = resource;
    this.context = context;
  }

  /** Throws a {@link FhirPathException} that says what is wrong with the expression. */
  public static Set<StaticType> of(
      String expression, String resourceType, Set<StaticType> focus, Definitions definitions) {
    // Compiling reports a syntax error, but also rewrites its tree.
    FhirPath.compileCustom(expression, definitions);
    ExpressionNode root = new FHIRPathEngine(new TypeContext(definitions)).parse(expression);
    return own(
        new TypeInference(definitions, StaticType.ofResource(resourceType), focus)
            .expression(root, focus));
  }

  private Set<StaticType> expression(ExpressionNode first, Set<StaticType> focus) {
    Set<StaticType> left = path(first, focus);
    for (ExpressionNode node = first; node.getOperation() != null; node = node.getOpNext()) {
      left = operation(node.getOperation(), left, node.getOpNext(), focus);
    }
    return left;
  }

  private Set<StaticType> operation(
      Operation operation, Set<StaticType> left, ExpressionNode next, Set<StaticType> focus) {
    if (operation == Operation.Is || operation == Operation.As) {
      return operation == Operation.Is ? BOOLEAN : narrowed(left, next);
    }
    Set<StaticType> both = own(union(left, path(next, focus)));
    return switch (operation) {
      case Union -> both;
      case Concatenate -> STRING;
      case Plus, Minus -> FunctionShapes.computed(left.isEmpty() ? both : left);
      case Times, DivideBy, Div, Mod -> FunctionShapes.computed(both);
      case MemberOf -> throw new FhirPathException("write memberOf as a function");
      default -> BOOLEAN;
    };
  }

  private Set<StaticType> path(ExpressionNode first, Set<StaticType> focus) {
    Set<StaticType> shapes = focus;
    for (ExpressionNode node = first; node != null; node = node.getInner()) {
      budget.spend(1);
      shapes =
          switch (node.getKind()) {
            case Name ->
                node.equals(first) ? leading(node.getName(), focus) : named(node.getName(), shapes);
            case Function -> function(node, shapes, focus);
            case Constant -> constant(node.getConstant());
            case Group -> expression(node.getGroup(), focus);
            case Unary -> Set.of();
          };
    }
    return shapes;
  }

  private Set<StaticType> leading(String name, Set<StaticType> focus) {
    if (definitions.type(name).isPresent() && Character.isUpperCase(name.charAt(0))) {
      return filtered(focus, shape -> definitions.isA(shape.type(), name));
    }
    return switch (name) {
      case "$this" -> focus;
      case "$index" -> Set.of(StaticType.computed("integer"));
      default -> named(name, focus);
    };
  }

  private Set<StaticType> named(String name, Set<StaticType> parents) {
    Set<StaticType> children = new LinkedHashSet<>();
    own(parents).forEach(parent -> children.addAll(parent.children(name, definitions)));
    if (children.isEmpty() && !parents.isEmpty()) {
      throw unknownElement(name, parents);
    }
    for (StaticType child : children) {
      if (Set.of("Meta.versionId", "Meta.lastUpdated").contains(child.source())) {
        throw new FhirPathException(
            "meta." + name + " is set after a record is indexed; search by _lastUpdated");
      }
    }
    return children;
  }

  private FhirPathException unknownElement(String name, Set<StaticType> parents) {
    Set<String> known = new TreeSet<>();
    for (StaticType parent : parents) {
      Structure structure = parent.structure(definitions);
      Property choice = structure.property(name);
      if (choice != null) {
        return new FhirPathException(
            "FHIRPath has no element %s; write %s.ofType(%s)"
                .formatted(Issue.quote(name), choice.element().name(), choice.type().code()));
      }
      structure.elements().stream().map(Element::name).forEach(known::add);
    }
    StaticType parent = parents.iterator().next();
    return new FhirPathException(
        parent.source()
            + " has no element "
            + Issue.quote(name)
            + (isOpen(parent) ? " until ofType() names its type; " : "; ")
            + Nearest.advice(name, known));
  }

  private Set<StaticType> function(
      ExpressionNode call, Set<StaticType> input, Set<StaticType> focus) {
    // The parser reads an index, as in name[0], as a function without a name.
    String name = Objects.requireNonNullElse(call.getName(), "item");
    List<ExpressionNode> parameters = call.getParameters();
    if (name.equals("as") || name.equals("ofType")) {
      return narrowed(input, parameters.get(0));
    }
    if (name.equals("is") || (parameters.isEmpty() && Set.of("exists", "empty").contains(name))) {
      return BOOLEAN;
    }
    own(input);
    if (name.equals("repeat")) {
      return repeated(parameters.get(0), input);
    }
    if (name.equals("aggregate")) {
      throw new FhirPathException("aggregate() is not supported in a search parameter");
    }
    if (name.equals("memberOf")) {
      requireValueSet(parameters.get(0).getConstant());
    }
    List<Set<StaticType>> arguments =
        parameters.stream()
            .map(each -> own(expression(each, ON_EACH_ITEM.contains(name) ? input : focus)))
            .toList();
    return switch (name) {
      case "extension" -> named("extension", input);
      case "resolve" -> Set.of(new StaticType("Resource", null, StaticType.Origin.RESOLVED));
      case "select" -> arguments.get(0);
      case "union", "combine" -> union(input, arguments.get(0));
      case "iif" -> arguments.stream().skip(1).reduce(Set.of(), TypeInference::union);
      default -> FunctionShapes.of(name, input);
    };
  }

  private Set<StaticType> repeated(ExpressionNode step, Set<StaticType> input) {
    Set<StaticType> found = Set.of();
    for (int size = -1; found.size() > size; ) {
      size = found.size();
      found = union(found, expression(step, union(input, found)));
    }
    if (own(found).stream().anyMatch(shape -> shape.origin() == StaticType.Origin.COMPUTED)) {
      throw new FhirPathException("repeat() over computed values may never end");
    }
    return found;
  }

  private void requireValueSet(@Nullable Base url) {
    if (url == null || definitions.terminology().valueSet(url.primitiveValue()).isEmpty()) {
      throw new FhirPathException(
          "memberOf() needs the URL of a value set that is loaded, since none is ever fetched");
    }
  }

  private Set<StaticType> constant(@Nullable Base constant) {
    if (constant == null) {
      return Set.of();
    }
    if (!(constant instanceof FHIRConstant literal)) {
      return Set.of(StaticType.computed(constant.fhirType()));
    }
    String text = literal.getValue();
    if (text.startsWith("@")) {
      return Set.of(StaticType.computed(text.startsWith("@T") ? "time" : "dateTime"));
    }
    if (TEXT_VARIABLE.matcher(text).matches()) {
      return STRING;
    }
    return switch (text) {
      case "%resource", "%rootResource" -> Set.of(resource);
      case "%context" -> context;
      default ->
          throw new FhirPathException(
              "unknown variable "
                  + Issue.quote(text)
                  + "; allowed: %resource, %rootResource, %context, %sct, %loinc, %ucum, %`vs-name`, %`ext-name`");
    };
  }

  private Set<StaticType> narrowed(Set<StaticType> input, ExpressionNode typeName) {
    String type = (typeName.getInner() == null ? typeName : typeName.getInner()).getName();
    Set<StaticType> kept = new LinkedHashSet<>();
    for (StaticType shape : input) {
      // As in the engine, a code is no string, but an Age is a Quantity.
      if (shape.type().equals(type)
          || (Character.isUpperCase(shape.type().charAt(0))
              && definitions.isA(shape.type(), type))) {
        kept.add(shape);
      } else if (isOpen(shape) && definitions.type(type).isPresent()) {
        kept.add(new StaticType(type, null, shape.origin()));
      }
    }
    if (kept.isEmpty() && !input.isEmpty()) {
      throw new FhirPathException(
          "%s is never of the type %s; %s"
              .formatted(
                  input.iterator().next().source(),
                  Issue.quote(type),
                  Nearest.advice(type, input.stream().map(StaticType::type).distinct().toList())));
    }
    return kept;
  }

  private static boolean isOpen(StaticType shape) {
    return shape.type().equals("Element") || shape.type().equals("Resource");
  }

  /** The shapes, unless one of them is another record. */
  private static Set<StaticType> own(Set<StaticType> shapes) {
    if (shapes.stream().anyMatch(shape -> shape.origin() == StaticType.Origin.RESOLVED)) {
      throw new FhirPathException(
          "resolve() would need another record; allowed: a test of its type, as in where(resolve() is Patient)");
    }
    return shapes;
  }

  private static Set<StaticType> filtered(Set<StaticType> shapes, Predicate<StaticType> test) {
    return shapes.stream().filter(test).collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static Set<StaticType> union(Set<StaticType> some, Set<StaticType> others) {
    Set<StaticType> all = new LinkedHashSet<>(some);
    all.addAll(others);
    return all;
  }
}
