package dev.kindred.system.search;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.search.NaiveSearch.Kind;
import dev.kindred.system.search.NaiveSearch.Parameter;
import dev.kindred.testing.Records;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Random records and searches, from values so few and so alike that they often just meet or miss.
 */
final class RandomFamilies {
  static final String OWN_BASE = "https://ehr.example/fhir/";
  static final int PATIENTS = 12;

  private static final String UCUM = "http://unitsofmeasure.org";
  private static final List<String> NAMES =
      List.of(
          "Ann",
          "ann",
          "Anna",
          "Ánnabelle",
          "Annabella",
          "Joanna",
          "Müller",
          "Muller",
          "de la Mata",
          "Mata",
          "Ёлкин",
          "Елкина");
  private static final List<String> DAYS =
      List.of(
          "1999",
          "2000",
          "1999-12",
          "2000-01",
          "2000-02",
          "1999-12-31",
          "2000-01-01",
          "2000-02-29",
          "2000-12-31");
  private static final List<String> TIMES =
      List.of(
          "1999-12-31T23:59:59Z",
          "2000-01-01T00:00:00Z",
          "1999-12-31T19:00:00-05:00",
          "2000-01-01T01:00:00+14:00",
          "2000-02-29T23:30:00-01:00");
  private static final List<String> ROLES = List.of("MTH", "STPMTH", "SIB", "SIS", "HSIS", "COUSN");
  private static final List<String> SYSTEMS = List.of("", "urn:example:a", "urn:example:b");
  private static final List<String> GENDERS = List.of("male", "female", "other");
  private static final List<String> PREFIXES =
      List.of("eq", "ne", "gt", "lt", "ge", "le", "sa", "eb");

  private final Random random;
  private final String word;

  /** The word keeps these records apart from those of other tests. */
  RandomFamilies(Random random, String word) {
    this.random = random;
    this.word = word;
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  String id(String type, int number) {
    return word + "-" + (number * 7 % 10) + type.charAt(0) + number;
  }

  ObjectNode record(String type, int number) {
    ObjectNode record = Records.of(type, reference()).put("id", id(type, number));
    record.putObject("meta").putArray("tag").addObject().put("code", word);
    some(
        2,
        () -> withSystem(record.withArrayProperty("identifier").addObject().put("value", code())));
    if (type.equals("Patient") || type.equals("RelatedPerson")) {
      record.remove(List.of("gender", "relationship"));
      some(1, () -> record.put("gender", oneOf(GENDERS)));
      some(1, () -> record.put("birthDate", oneOf(DAYS)));
      some(2, () -> name(record.withArrayProperty("name").addObject()));
    } else {
      some(1, () -> record.put("date", date()));
    }
    switch (type) {
      case "RelatedPerson" -> some(1, () -> record.putArray("relationship").add(relationship()));
      case "FamilyMemberHistory" -> {
        record.set("relationship", relationship());
        some(3, () -> condition(record.withArrayProperty("condition").addObject()));
      }
      case "List" -> {
        some(1, () -> record.set("code", concept()));
        some(
            1, () -> record.withArrayProperty("subject").addObject().put("reference", reference()));
      }
      default -> {}
    }
    return record;
  }

  /** Up to {@code most} times, and sometimes never. */
  private void some(int most, Runnable addition) {
    for (int i = random.nextInt(4) == 0 ? 0 : 1 + random.nextInt(most); i > 0; i--) {
      addition.run();
    }
  }

  private void name(ObjectNode name) {
    name.put("use", "usual");
    some(1, () -> name.put("family", oneOf(NAMES)));
    some(2, () -> name.withArrayProperty("given").add(oneOf(NAMES)));
  }

  private void withSystem(ObjectNode coding) {
    String system = oneOf(SYSTEMS);
    if (!system.isEmpty()) {
      coding.put("system", system);
    }
  }

  private ObjectNode concept() {
    ObjectNode concept = Json.object();
    some(2, () -> withSystem(concept.withArrayProperty("coding").addObject().put("code", code())));
    return concept.isEmpty() || random.nextBoolean() ? concept.put("text", oneOf(NAMES)) : concept;
  }

  private ObjectNode relationship() {
    ObjectNode concept = Json.object();
    concept
        .putArray("coding")
        .addObject()
        .put("system", random.nextInt(6) == 0 ? "urn:example:a" : Records.ROLE_CODE)
        .put("code", oneOf(ROLES));
    return concept;
  }

  private void condition(ObjectNode condition) {
    condition.set("code", concept());
    int years = years();
    switch (random.nextInt(6)) {
      case 0 -> condition.set("onsetAge", age(years * 12 + oneOf(List.of(-6, 0, 6)), "mo"));
      case 1 ->
          condition.putObject("onsetRange").set(oneOf(List.of("low", "high")), age(years, "a"));
      case 2 ->
          condition
              .putObject("onsetRange")
              .<ObjectNode>set("low", age(years, "a"))
              .set("high", age(years + random.nextInt(3), "a"));
      case 3 -> condition.put("onsetString", "at " + years);
      default -> condition.set("onsetAge", age(years, "a"));
    }
  }

  private static ObjectNode age(int value, String unit) {
    return Json.object().put("value", value).put("system", UCUM).put("code", unit);
  }

  private int years() {
    return 48 + random.nextInt(5);
  }

  private String code() {
    return word + oneOf(List.of("a", "A", "ab", "a,b", "a|b", "a$b"));
  }

  private String date() {
    return oneOf(random.nextBoolean() ? DAYS : TIMES);
  }

  /** Now and then to a patient who is not stored. */
  private String reference() {
    return oneOf(List.of("", "", "", OWN_BASE, "https://elsewhere.example/"))
        + "Patient/"
        + id("Patient", random.nextInt(PATIENTS + 2))
        + oneOf(List.of("", "", "", "/_history/1"));
  }

  /** One {@code name=value} of a search. */
  String term(Parameter parameter) {
    String name = parameter.name();
    if (parameter.kind() != Kind.CODE_AND_AGE && random.nextInt(10) == 0) {
      return name + ":missing=" + random.nextBoolean();
    }
    if (name.equals("patient") && random.nextInt(3) == 0) {
      return "patient.identifier=" + escapedCode();
    }
    String modifier =
        oneOf(
            switch (name) {
              case "name", "family", "given" -> List.of("", "", ":exact", ":contains");
              case "relationship" -> List.of("", ":not", ":below", ":above");
              case "code" -> List.of("", "", ":not", ":text");
              case "identifier", "gender" -> List.of("", "", ":not");
              default -> List.of("");
            });
    return name
        + modifier
        + "="
        + Stream.generate(() -> value(parameter, modifier))
            .limit(1 + random.nextInt(3))
            .collect(Collectors.joining(","));
  }

  /** A reverse chain, for a search of patients. */
  String has() {
    return "_has:"
        + oneOf(
            List.of(
                "FamilyMemberHistory:patient:code",
                "RelatedPerson:patient:identifier",
                "List:patient:code"))
        + "="
        + escapedCode();
  }

  private String value(Parameter parameter, String modifier) {
    return switch (parameter.kind()) {
      case STRING -> text(modifier);
      case TOKEN -> modifier.equals(":text") ? text("") : token(parameter.name(), modifier);
      case DATE -> oneOf(PREFIXES) + date();
      case REFERENCE ->
          random.nextInt(3) == 0 ? id("Patient", random.nextInt(PATIENTS)) : reference();
      case DEGREE -> oneOf(PREFIXES) + (1 + random.nextInt(3));
      case AGE -> ageValue();
      case CODE_AND_AGE -> token("code", "") + "$" + ageValue();
    };
  }

  private String text(String modifier) {
    String name = oneOf(NAMES);
    if (modifier.equals(":exact")) {
      return name;
    }
    int start = modifier.isEmpty() ? 0 : random.nextInt(name.length());
    String part = name.substring(start, start + 1 + random.nextInt(name.length() - start)).strip();
    return part.isEmpty() ? name : random.nextBoolean() ? part : part.toUpperCase(Locale.ROOT);
  }

  private String token(String name, String modifier) {
    if (modifier.equals(":below") || modifier.equals(":above")) {
      return oneOf(List.of("", Records.ROLE_CODE + "|"))
          + (random.nextInt(5) == 0 ? "PRN" : oneOf(ROLES));
    }
    String code =
        name.equals("gender")
            ? oneOf(GENDERS)
            : name.equals("relationship") ? oneOf(ROLES) : escapedCode();
    String system =
        switch (name) {
          case "gender" -> "http://hl7.org/fhir/administrative-gender";
          case "relationship" -> oneOf(List.of(Records.ROLE_CODE, "urn:example:a"));
          default -> oneOf(SYSTEMS.subList(1, 3));
        };
    return oneOf(List.of(code, code, system + "|" + code, "|" + code, system + "|"));
  }

  private String escapedCode() {
    return code().replaceAll("[,|$]", "\\\\$0");
  }

  private String ageValue() {
    return oneOf(PREFIXES)
        + oneOf(
            List.of(
                "" + years(),
                years() + "|" + UCUM + "|a",
                (years() * 12 + oneOf(List.of(0, 6))) + "|" + UCUM + "|mo"));
  }
}
