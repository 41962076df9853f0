package dev.kindred.pedigree;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Withheld;
import dev.kindred.api.merge.Retired;
import dev.kindred.fhir.record.SecurityLabel;
import java.util.ArrayList;
import java.util.List;

/**
 * What a rendering must say of itself, so that it still does when it is passed on or printed.
 *
 * @param labels the highest of its records
 * @param withheld whether its reader is to know that records were withheld
 * @param unmerged whether a link says that another patient's records belong to it
 */
public record Marking(List<SecurityLabel> labels, boolean withheld, boolean unmerged) {
  /** The header with the labels' codes, which is all that some formats can have. */
  public static final String HEADER = "Kindred-Security-Labels";

  public static final Marking NONE = new Marking(List.of(), false, false);

  public ObjectNode addedTo(ObjectNode json) {
    labels.forEach(label -> json.withArrayProperty("security").add(label.coding()));
    if (unmerged) {
      json.withArrayProperty("notes")
          .addObject()
          .put("code", "not-merged")
          .put("text", Retired.UNMERGED + ".")
          .putArray("people");
    }
    return withheld || unmerged ? json.put("incomplete", true) : json;
  }

  /** The paragraphs above a picture. */
  public List<String> banner() {
    List<String> paragraphs = new ArrayList<>();
    labels.stream()
        .filter(label -> label.bits() != 0)
        .forEach(label -> paragraphs.add("Security label " + label + ": " + label.display() + "."));
    if (withheld) {
      paragraphs.add(Withheld.NOTE.text() + ".");
    }
    if (unmerged) {
      paragraphs.add(Retired.UNMERGED + ".");
    }
    return paragraphs;
  }
}
