package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** ValueSet's {@code $validate-code}. */
public final class ValidateCode {

  private static final int MAX_CODINGS = 100;
  private static final int MAX_NAMES_SHOWN = 5;

  /** The system is null only where the caller leaves it to be inferred. */
  private record Coding(
      @Nullable String system, @Nullable String version, String code, @Nullable String display) {
    String shown() {
      return Issue.quote(code)
          + (system == null
              ? ""
              : system.isEmpty() ? " without a system" : " of " + ExpansionGap.show(system));
    }
  }

  private final ValueSetArguments arguments;
  private final ValueSet valueSet;
  private final boolean activeOnly;
  private final boolean abstractAllowed;

  private ValidateCode(ValueSetArguments arguments) {
    this.arguments = arguments;
    activeOnly = arguments.flag("activeOnly").orElse(false);
    abstractAllowed = arguments.flag("abstract").orElse(true);
    valueSet = arguments.valueSet();
  }

  /** The Parameters with the result. Where it cannot be told, a 422 says why. */
  public static ObjectNode run(ValueSetRequest request) {
    return new ValidateCode(new ValueSetArguments(request)).answer(request.isR5());
  }

  private ObjectNode answer(boolean isR5) {
    List<Coding> codings = codings();
    List<String> faults = new ArrayList<>();
    ValueSet.Member first = null;
    for (Coding coding : codings) {
      List<ValueSet.Member> members = valueSet.members(coding.system(), coding.code());
      if (!members.isEmpty()) {
        fault(coding, members).ifPresent(faults::add);
        first = first == null ? members.get(0) : first;
      }
    }
    if (first == null) {
      faults.add(absence(codings));
    }
    return reply(first, faults, isR5);
  }

  private String absence(List<Coding> codings) {
    if (codings.stream()
        .anyMatch(
            one ->
                !"".equals(one.system())
                    && valueSet.contains(one.system(), one.code()) == Membership.UNKNOWN)) {
      throw Refusal.of(
          422,
          IssueType.NOT_SUPPORTED,
          "The code was not checked against %s, since %s"
              .formatted(valueSet.name(), String.join(", and ", valueSet.missing())));
    }
    String found =
        codings.stream()
            .limit(MAX_NAMES_SHOWN)
            .map(Coding::shown)
            .collect(Collectors.joining(", "));
    return "Not in "
        + valueSet.name()
        + ": found "
        + (found.isEmpty() ? "no code" : found)
        + "; allowed: "
        + valueSet.describe()
        + " (system "
        + String.join(" or ", valueSet.systems())
        + ")";
  }

  private Optional<String> fault(Coding coding, List<ValueSet.Member> members) {
    String subject = "The code " + coding.shown();
    if (members.stream().map(ValueSet.Member::system).distinct().count() > 1) {
      return Optional.of(subject + " is in several of the value set's systems; name one");
    }
    ValueSet.Member member =
        members.stream()
            .filter(
                one ->
                    coding.version() == null
                        || !one.pinned()
                        || coding.version().equals(one.version()))
            .findFirst()
            .orElse(null);
    if (member == null) {
      return Optional.of(
          subject
              + " is in the value set only in version "
              + members.get(0).version()
              + " of its system");
    }
    Concept concept = member.concept();
    if (activeOnly && concept.isInactive()) {
      return Optional.of(subject + " is inactive");
    }
    if (!abstractAllowed && concept.isAbstract()) {
      return Optional.of(subject + " is abstract, and cannot be chosen");
    }
    String display = coding.display();
    List<String> names = concept.names();
    if (display != null
        && !names.isEmpty()
        && names.stream().noneMatch(name -> spaced(name).equalsIgnoreCase(spaced(display)))) {
      return Optional.of(
          subject
              + " has another display: found "
              + Issue.quote(display)
              + "; allowed: "
              + names.stream()
                  .limit(MAX_NAMES_SHOWN)
                  .map(Issue::quote)
                  .collect(Collectors.joining(", ")));
    }
    return Optional.empty();
  }

  private static String spaced(String text) {
    return text.strip().replaceAll("\\s+", " ");
  }

  private List<Coding> codings() {
    List<String> given =
        Stream.of("code", "coding", "codeableConcept").filter(arguments::has).toList();
    if (given.size() != 1) {
      throw Refusal.ofParameter(
          given.isEmpty() ? IssueType.REQUIRED : IssueType.INVALID,
          "code",
          (given.isEmpty() ? "missing" : "found " + String.join(" and ", given))
              + "; allowed: one of code, coding and codeableConcept");
    }
    String name = given.get(0);
    if (name.equals("code")) {
      return List.of(
          new Coding(
              arguments.text("system").orElse(null),
              arguments.text("systemVersion").orElse(null),
              arguments.text("code").orElseThrow(() -> Refusal.invalid("code", "", "a code")),
              arguments.text("display").orElse(null)));
    }
    for (String part : List.of("system", "systemVersion", "display")) {
      if (arguments.has(part)) {
        throw Refusal.ofParameter(
            IssueType.INVALID, part, "allowed only with code; put it in the " + name);
      }
    }
    JsonNode value = arguments.value(name).orElseThrow();
    if (value.isTextual() && value.asText().contains("|")) {
      String[] token = value.asText().split("\\|", 2);
      return List.of(new Coding(token[0], null, token[1], null));
    }
    if (!value.isObject() || value.path("coding").size() > MAX_CODINGS) {
      throw Refusal.invalid(
          name,
          value.isTextual() ? value.asText() : Json.text(value),
          "system|code, or in a posted Parameters a value with up to " + MAX_CODINGS + " codings");
    }
    return (name.equals("coding") ? Stream.of(value) : value.path("coding").valueStream())
        .filter(json -> json.path("code").isTextual())
        .map(
            json ->
                new Coding(
                    json.path("system").asText(),
                    json.path("version").textValue(),
                    json.path("code").asText(),
                    json.path("display").textValue()))
        .toList();
  }

  private ObjectNode reply(ValueSet.@Nullable Member member, List<String> faults, boolean isR5) {
    ObjectNode reply = Json.resource("Parameters");
    ArrayNode out = reply.putArray("parameter");
    out.addObject().put("name", "result").put("valueBoolean", faults.isEmpty());
    add(out, "message", "valueString", faults.isEmpty() ? null : String.join(". ", faults));
    add(
        out,
        "display",
        "valueString",
        member == null ? null : member.concept().displayIn(arguments.languages()));
    if (isR5 && member != null) {
      add(out, "code", "valueCode", member.concept().code());
      add(out, "system", "valueUri", member.system());
      add(out, "version", "valueString", member.version());
    }
    if (isR5 && !faults.isEmpty()) {
      List<Issue> issues =
          faults.stream()
              .map(text -> Issue.general(Severity.ERROR, IssueType.CODE_INVALID, text))
              .toList();
      out.addObject().put("name", "issues").set("resource", OperationOutcome.of(issues));
    }
    return reply;
  }

  private static void add(ArrayNode out, String name, String type, @Nullable String value) {
    if (value != null) {
      out.addObject().put("name", name).put(type, value);
    }
  }
}
