package dev.kindred.fhir.reading;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.reading.Diagnosis.Disease;
import dev.kindred.fhir.reading.Diagnosis.Standing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Weighs a condition's codes against its words, and says which diseases it is, if any. */
final class ConditionCode {
  /**
   * All that a concept says, wherever it stands.
   *
   * @param isUnderstood whether all of its words are, if it has any
   */
  record Meaning(
      List<Named> diseases, List<Remark> remarks, boolean isUnderstood, boolean isFamilyHistory) {}

  /** One disease, whether the concept says that the person has it, and what else it says of it. */
  record Named(
      Standing standing, Disease disease, List<Coding> codings, ConditionWords.Description said) {}

  private record Verdict(Standing standing, Disease disease) {}

  /** A coding in its usual spelling, with what is known of it. */
  private record Code(
      Coding given,
      Coding coding,
      Set<CodeMeaning> meanings,
      List<DiseaseGroup> groups,
      ConditionWords display) {
    boolean is(CodeMeaning meaning) {
      return meanings.contains(meaning);
    }

    boolean mayBeOf(Disease disease) {
      return groups.isEmpty()
          || disease.groups().isEmpty()
          || !Collections.disjoint(groups, disease.groups());
    }

    boolean hasDisplay() {
      return !coding.display().isBlank();
    }

    boolean isBroad() {
      return is(CodeMeaning.BROAD) || (hasDisplay() && display.isGeneral());
    }

    boolean isFamilyHistory() {
      return is(CodeMeaning.FAMILY_HISTORY) || display.areOfFamily();
    }
  }

  private static final Set<CodeMeaning> NOT_A_CONDITION =
      Set.of(CodeMeaning.PLACEHOLDER, CodeMeaning.CONFIRMED);

  private final CodedConcept concept;
  private final DiseaseGroups groups;
  private final List<Remark> remarks = new ArrayList<>();
  private final ConditionWords words;
  private final List<DiseaseGroups.Disease> inWords;
  private final List<Code> codes = new ArrayList<>();

  private ConditionCode(CodedConcept concept, DiseaseGroups groups) {
    this.concept = concept;
    this.groups = groups;

    words = new ConditionWords(concept.text());
    inWords = words.diseases(groups::named);
    for (Coding given : concept.codings()) {
      Coding normal = given.normal();
      String known = groups.display(normal);
      boolean isOwn =
          known.isEmpty()
              || (!given.display().isBlank() && !given.display().equals(concept.text()));
      String display = isOwn ? given.display() : known;
      Code code =
          new Code(
              given,
              new Coding(normal.system(), normal.code(), display),
              CodeMeaning.of(given),
              groups.containing(normal),
              display.equals(concept.text()) ? words : new ConditionWords(display));
      if (given.isExpression() || Collections.disjoint(code.meanings, NOT_A_CONDITION)) {
        codes.add(code);
      }
    }
    codes.sort(
        Comparator.comparing(Code::isFamilyHistory)
            .thenComparingInt(code -> code.coding.breadth()));
  }

  static Meaning read(CodedConcept concept, DiseaseGroups groups) {
    ConditionCode code = new ConditionCode(concept, groups);
    List<Named> diseases =
        code.verdicts().stream()
            .map(
                one ->
                    new Named(
                        one.standing,
                        one.disease,
                        code.codingsOf(one.disease),
                        code.describe(one.disease)))
            .toList();
    return new Meaning(
        diseases, List.copyOf(code.remarks), code.isUnderstood(), code.isFamilyHistory());
  }

  private List<Verdict> verdicts() {
    List<Code> grouped = codes.stream().filter(code -> !code.groups.isEmpty()).toList();
    Standing coded = byCodes(grouped.isEmpty());
    if (coded != Standing.PRESENT) {
      return List.of(new Verdict(coded, unknownDisease(codes, concept.text())));
    }
    return grouped.isEmpty() ? ofOtherCodes() : ofGroupedCodes(grouped);
  }

  /**
   * Words that name the disease itself, and a code of it, outrank a second code for its history.
   */
  private boolean isFamilyHistory() {
    boolean isOwn =
        isUnderstood()
            && concept.hasWords()
            && codes.stream().anyMatch(code -> !code.isFamilyHistory() && !code.isBroad());
    return words.areOfFamily() || (!isOwn && codes.stream().anyMatch(Code::isFamilyHistory));
  }

  /** As they were written, without those of another disease. */
  private List<Coding> codingsOf(Disease disease) {
    Set<Coding> others =
        codes.stream()
            .filter(code -> !code.mayBeOf(disease))
            .map(Code::given)
            .collect(Collectors.toSet());
    return concept.codings().stream().filter(coding -> !others.contains(coding)).toList();
  }

  private boolean isUnderstood() {
    return !concept.hasWords() || !inWords.isEmpty();
  }

  /** What its words and its codes say of one of its diseases. A code's side outranks the words'. */
  private ConditionWords.Description describe(Disease disease) {
    Predicate<Set<String>> isThat =
        name ->
            groups
                .named(name)
                .filter(one -> !Collections.disjoint(one.groups(), disease.groups()))
                .isPresent();
    ConditionWords.Description said = words.describe(isThat);
    Set<String> coded = new HashSet<>();
    for (Code code : codes) {
      if (code.mayBeOf(disease)) {
        code.meanings.forEach(meaning -> coded.add(meaning.name()));
        code.coding.breastSide().ifPresent(side -> coded.add(side.name()));
        code.display.describe(isThat).classes().stream()
            .filter(Clause.SIDES::contains)
            .forEach(coded::add);
      }
    }
    boolean hasSide = !Collections.disjoint(coded, Clause.SIDES);
    said.classes().stream()
        .filter(each -> !hasSide || !Clause.SIDES.contains(each))
        .forEach(coded::add);
    return new ConditionWords.Description(coded, said.age());
  }

  private Standing byCodes(boolean noneIsGrouped) {
    Set<CodeMeaning> said = EnumSet.noneOf(CodeMeaning.class);
    codes.forEach(code -> said.addAll(code.meanings));
    if (said.contains(CodeMeaning.DENIED) || said.contains(CodeMeaning.DOUBTED)) {
      return said.contains(CodeMeaning.DENIED) ? Standing.NEGATED : Standing.DOUBTED;
    }
    if (noneIsGrouped && (said.contains(CodeMeaning.WELL) || said.contains(CodeMeaning.UNKNOWN))) {
      if (!inWords.isEmpty()) {
        disagree(
            "The words %s name a disease, but the code says that none is known; the code is used.");
      }
      return said.contains(CodeMeaning.WELL) ? Standing.WELL : Standing.UNKNOWN;
    }
    return Standing.PRESENT;
  }

  private List<Verdict> ofGroupedCodes(List<Code> grouped) {
    List<Code> distinct = new ArrayList<>();
    for (Code code : grouped) {
      if (distinct.stream().noneMatch(other -> overlap(other.groups, code.groups))) {
        distinct.add(code);
      }
    }
    Predicate<Code> isNamed =
        code -> inWords.stream().anyMatch(one -> overlap(one.groups(), code.groups));
    if (distinct.size() > 1 && !distinct.stream().allMatch(isNamed)) {
      boolean settled = distinct.stream().anyMatch(isNamed);
      disagree(
          "The codes of %s are of different diseases; "
              + (settled ? "the one that the words name counts." : "each counts."));
      distinct.removeIf(code -> settled && !isNamed.test(code));
    }
    boolean agree = distinct.stream().anyMatch(isNamed);
    List<Verdict> verdicts = new ArrayList<>();
    for (Code code : distinct) {
      boolean denied = words.denies(name -> isDiseaseOf(code, name));
      boolean misleads =
          !denied && !agree && (!inWords.isEmpty() || !affirms(words) || words.hedges());
      reportWords(denied, misleads);
      boolean isWhole = distinct.size() == 1 && inWords.size() <= 1 && !misleads;
      verdicts.add(
          new Verdict(denied ? Standing.NEGATED : Standing.PRESENT, ofGroup(code, isWhole)));
    }
    if (agree) {
      inWords.stream()
          .filter(one -> distinct.stream().noneMatch(code -> overlap(one.groups(), code.groups)))
          .forEach(one -> verdicts.add(ofName(one, false)));
    }
    return verdicts;
  }

  /** Not so for another disease of its group: "No rectal cancer" leaves a colon cancer. */
  private boolean isDiseaseOf(Code code, Set<String> name) {
    DiseaseGroup group = code.groups.get(0);
    Coding general = group.general();
    return code.display.name().containsAll(name)
        || new ConditionWords(group.title()).name().containsAll(name)
        || groups
            .named(name)
            .filter(one -> overlap(one.groups(), code.groups))
            .map(one -> one.code().token())
            .filter(
                token ->
                    groups.display(code.coding).isEmpty()
                        || token.equals(code.coding.token())
                        || (general != null && token.equals(general.token())))
            .isPresent();
  }

  /** Codes that no group has, or none at all. */
  private List<Verdict> ofOtherCodes() {
    if (codes.isEmpty() && !concept.hasWords()) {
      return List.of(new Verdict(Standing.UNKNOWN, unknownDisease(codes, concept.text())));
    }
    List<Code> specific = codes.stream().filter(code -> !code.isBroad()).toList();
    Code described =
        specific.stream()
            .filter(code -> code.hasDisplay() && affirms(code.display))
            .findFirst()
            .orElse(null);
    if (described == null) {
      // Only words say what the code means.
      Standing said =
          specific.stream()
              .filter(Code::hasDisplay)
              .map(code -> code.display)
              .findFirst()
              .orElse(words)
              .standing();
      boolean isBare =
          specific.stream()
              .anyMatch(code -> !code.hasDisplay() && code.coding.breadth() < Coding.LOCAL);
      boolean namesKnown = words.questions(name -> groups.named(name).isPresent());
      // Any code of ICD is a disease, and none of a group. One of SNOMED CT may mean just what the
      // words say.
      boolean codeStands =
          isBare
              && (hasIcd(specific)
                  ? said != Standing.NEGATED || namesKnown
                  : said != Standing.NEGATED && said != Standing.WELL && !namesKnown);
      if (said != Standing.AS_WRITTEN && !codeStands) {
        reportWords(
            said == Standing.NEGATED && specific.stream().anyMatch(code -> !code.hasDisplay()),
            false);
        return List.of(new Verdict(said, unknownDisease(specific, concept.text())));
      }
    } else if (words.denies(name -> described.display.name().containsAll(name))) {
      reportWords(true, false);
      return List.of(new Verdict(Standing.NEGATED, unknownDisease(specific, concept.text())));
    }
    return byNames(specific, described);
  }

  /** Words name the disease where the codes are silent, broad, local, or too rare to be listed. */
  private List<Verdict> byNames(List<Code> specific, @Nullable Code described) {
    List<DiseaseGroups.Disease> inDisplay =
        described == null ? List.of() : described.display.diseases(groups::named);
    List<DiseaseGroups.Disease> named = inDisplay.isEmpty() ? inWords : inDisplay;
    // All of ICD is known, so a code of it that no group has is of another disease.
    boolean isOther =
        (hasIcd(specific) && (described == null || !described.coding.isOfOntology()))
            || (inDisplay.isEmpty()
                && described != null
                && described.coding.isOfOntology()
                && (described.display.has("CAUTION")
                    || described.display.has("OTHER_KIND")
                    || !described.display.name().containsAll(words.name())));
    boolean misleads =
        !affirms(words)
            || (!inWords.isEmpty()
                && (isOther
                    || inWords.stream()
                        .noneMatch(one -> overlap(one.groups(), named.get(0).groups()))));
    reportWords(false, misleads);
    if (!named.isEmpty() && !isOther) {
      if (inDisplay.isEmpty() && words.saysMore(name -> groups.named(name).isPresent())) {
        remark(
            Remark.Kind.NOT_UNDERSTOOD, "Only a part of %s is understood, and only that counts.");
      }
      return named.stream().map(one -> ofName(one, named.size() == 1 && !misleads)).toList();
    }
    boolean isDisease =
        codes.stream().anyMatch(this::isDisease) || concept.text().equals(Diagnosis.PED_PHENOTYPE);
    if (isDisease && !misleads && !hasIcd(specific)) {
      groups
          .mentionedIn(words.name())
          .ifPresent(
              group ->
                  remark(
                      Remark.Kind.NOT_UNDERSTOOD,
                      "%s counts under its own code, and is not understood to be "
                          + group.name()
                          + "."));
    }
    String label = misleads && !specific.isEmpty() ? labelOf(specific.get(0)) : concept.text();
    return List.of(
        new Verdict(
            isDisease ? Standing.PRESENT : Standing.AS_WRITTEN, unknownDisease(specific, label)));
  }

  /** A local code says no more than its words. */
  private boolean isDisease(Code code) {
    ConditionWords own = code.hasDisplay() ? code.display : words;
    return !code.is(CodeMeaning.NO_DISEASE)
        && !(own.has("CAUTION") && code.coding.icd().isEmpty())
        && (code.coding.breadth() < Coding.LOCAL
            || !(own.hedges() || own.has("WELL") || (code.hasDisplay() && own.name().isEmpty())));
  }

  private Disease ofGroup(Code code, boolean keepsWords) {
    DiseaseGroup group = code.groups.get(0);
    Coding best =
        code.isFamilyHistory()
            ? groups
                .named((code.hasDisplay() ? code.display : words).name())
                .filter(one -> overlap(one.groups(), code.groups))
                .map(DiseaseGroups.Disease::code)
                .orElse(group.general())
            : code.coding;
    boolean isDescribed =
        best != null && !best.display().isEmpty() && !best.display().equals(concept.text());
    String own = best != null && isDescribed ? best.display() : group.title();
    String label = keepsWords && concept.hasWords() && !words.areOfFamily() ? concept.text() : own;
    return new Disease(group.name(), label, code.groups, best);
  }

  private Verdict ofName(DiseaseGroups.Disease named, boolean keepsWords) {
    Coding code =
        codes.stream()
            .filter(
                one ->
                    keepsWords
                        && one.coding.isOfOntology()
                        && !one.isBroad()
                        && !one.isFamilyHistory())
            .filter(one -> one.hasDisplay() && one.groups.isEmpty())
            .map(Code::coding)
            .findFirst()
            .orElse(named.code());
    String label = keepsWords && !words.areOfFamily() ? concept.text() : named.code().display();
    return new Verdict(
        Standing.PRESENT, new Disease(named.groups().get(0).name(), label, named.groups(), code));
  }

  /** Known by its finest codes, or else by its words: never by a broad code. */
  private Disease unknownDisease(List<Code> specific, String label) {
    if (specific.isEmpty()) {
      Coding broad = codes.isEmpty() ? null : codes.get(0).coding;
      String words = label.toLowerCase(Locale.ROOT).replaceAll("[\\s\\p{Z}]+", " ");
      return new Disease((broad == null ? " " : "  ") + words, label, List.of(), broad);
    }
    List<Coding> codings = specific.stream().map(Code::coding).toList();
    return new Disease(Coding.finest(codings), label, List.of(), codings.get(0), codings);
  }

  private static String labelOf(Code code) {
    return code.hasDisplay() ? code.coding.display() : code.coding.code();
  }

  private static boolean hasIcd(List<Code> codes) {
    return codes.stream().anyMatch(code -> code.coding.icd().isPresent());
  }

  private static boolean affirms(ConditionWords words) {
    return words.standing() == Standing.AS_WRITTEN;
  }

  private static boolean overlap(List<DiseaseGroup> one, List<DiseaseGroup> other) {
    return one.contains(other.get(0)) || other.contains(one.get(0));
  }

  private void reportWords(boolean denied, boolean mislead) {
    if (denied || mislead) {
      disagree(
          denied
              ? "The words %s deny the disease that is coded, so it is not counted."
              : "The words %s do not say what is coded; the code counts.");
    }
  }

  private void disagree(String text) {
    remark(Remark.Kind.CODE_AND_WORDS, text);
  }

  private void remark(Remark.Kind kind, String text) {
    remarks.add(new Remark(kind, text.formatted(Issue.quote(concept.text()))));
  }
}
