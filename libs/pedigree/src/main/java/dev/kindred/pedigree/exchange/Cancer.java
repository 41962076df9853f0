package dev.kindred.pedigree.exchange;

import dev.kindred.pedigree.record.CodedConcept;
import dev.kindred.pedigree.record.Sex;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** CanRisk's cancer columns, and the codes that count for each. An import writes the first. */
enum Cancer {
  BC1(
      "Breast cancer",
      "C50",
      "254837009 372064008 372137005 372095001 254838004 408643008 278054005 706970001"),
  BC2("Breast cancer", "C50", "254837009"),
  OC("Ovarian cancer", "C56", "363443007 93934004"),
  PRO("Prostate cancer", "C61", "399068003 93974005 254900004 399490008"),
  PAN("Pancreatic cancer", "C25", "363418001 372003004 372142002 700423003");

  final String text;
  final String icd10;
  private final String snomed;

  Cancer(String text, String icd10, String snomed) {
    this.text = text;
    this.icd10 = icd10;
    this.snomed = snomed;
  }

  String snomedCode() {
    return snomed.split(" ", 2)[0];
  }

  /** A breast cancer is BC1 here: which of two is the second depends on the other. */
  static Optional<Cancer> of(CodedConcept concept) {
    return Stream.of(values())
        .filter(cancer -> concept.codings().stream().anyMatch(cancer::has))
        .findFirst();
  }

  private boolean has(CodedConcept.Coding coding) {
    if (coding.system().equals(CodedConcept.SNOMED)) {
      return List.of(snomed.split(" ", -1)).contains(coding.code());
    }
    // National editions, such as ICD-10-CM and ICD-10-GM, keep these categories.
    return (coding.system().contains("/icd-10") || coding.system().endsWith("/icd10"))
        && !coding.system().endsWith("-pcs")
        && coding.code().toUpperCase(Locale.ROOT).startsWith(icd10);
  }

  boolean isPossibleIn(Sex sex) {
    return !(this == OC && sex == Sex.MALE) && !(this == PRO && sex == Sex.FEMALE);
  }
}
