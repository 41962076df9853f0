package dev.kindred.pedigree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.internal.FamilyPart;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.pedigree.record.SourceResource;
import dev.kindred.pedigree.social.People;
import dev.kindred.pedigree.social.Tree;
import dev.kindred.pedigree.social.TreeJson;
import dev.kindred.pedigree.social.TreeSvg;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The people around a patient, from RelatedPerson and {@code Patient.link}. Bad input is thrown as
 * a {@link Refusal}. A large tree takes too long for an event loop.
 */
public final class FamilyTree {
  public static final List<String> FORMATS = List.of("json", "svg");

  private final Tree tree;

  private FamilyTree(Tree tree) {
    this.tree = tree;
  }

  /** From stored records that reach at least one relationship beyond the depth. */
  public static FamilyTree of(PatientKey patient, FamilyPart family, int depth) {
    People people = new People(SourceResource.ofAll(family.resources()), family.bases());
    return new FamilyTree(Tree.around(people, patient, depth, family.unjoined()));
  }

  /**
   * From a posted Bundle, Patient or RelatedPerson, which need not be valid.
   *
   * @param patient a reference; null for all people, starting from the first patient
   */
  public static FamilyTree ofPosted(JsonNode body, @Nullable String patient, int depth) {
    People people =
        new People(
            SourceResource.ofPosted(body, List.of("Patient", "RelatedPerson")), LocalBases.NONE);
    return new FamilyTree(Tree.ofPosted(people, patient, depth));
  }

  public Rendering render(String format, Pedigree.Options options) {
    LocalDate today = LocalDate.ofInstant(options.now(), ZoneOffset.UTC);
    return switch (format) {
      case "json" -> Rendering.json(TreeJson.write(tree, options.anonymous(), today), List.of());
      case "svg" -> Rendering.svg(TreeSvg.draw(tree, options.anonymous(), today));
      default -> throw Refusal.invalid("format", format, String.join(", ", FORMATS));
    };
  }
}
