package dev.kindred.fhir.fhirpath;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Element;
import java.util.List;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.BaseDateTimeType;
import org.hl7.fhir.r5.model.DateTimeType;
import org.hl7.fhir.r5.model.DateType;
import org.hl7.fhir.r5.model.Property;
import org.hl7.fhir.utilities.FhirPublication;
import org.jspecify.annotations.Nullable;

/** Shows a piece of the JSON tree to HL7's engine, read-only. */
final class TreeNode extends Base {
  private static final long serialVersionUID = 1;

  private final transient TypedValue value;
  private final transient Evaluation evaluation;

  TreeNode(TypedValue value, Evaluation evaluation) {
    this.value = value;
    this.evaluation = evaluation;
  }

  TypedValue value() {
    return value;
  }

  Evaluation evaluation() {
    return evaluation;
  }

  @Override
  public String fhirType() {
    return value.type();
  }

  /** The default is true, under which nothing {@code exists()}. */
  @Override
  public boolean isEmpty() {
    return false;
  }

  @Override
  public boolean isPrimitive() {
    return value.isPrimitive();
  }

  @Override
  public boolean isBooleanPrimitive() {
    return value.type().equals("boolean");
  }

  @Override
  public boolean isResource() {
    return value.isResource();
  }

  @Override
  public boolean isDateTime() {
    return hasType("date", "dateTime", "instant");
  }

  @Override
  public @Nullable BaseDateTimeType dateTimeValue() {
    if (!isDateTime()) {
      return null;
    }
    return hasType("date") ? new DateType(primitiveValue()) : new DateTimeType(primitiveValue());
  }

  @Override
  public @Nullable String primitiveValue() {
    String text = value.json().isValueNode() ? value.json().asText() : null;
    evaluation.budget().spend(text == null ? 1 : 1 + text.length() / 256);
    return text;
  }

  @Override
  public Base[] listChildrenByName(String name, boolean checkValid) {
    return evaluation.children(value, name);
  }

  @Override
  protected void listChildren(List<Property> children) {
    for (Element element : value.structure().elements()) {
      List<Base> values = List.of(evaluation.children(value, element.name()));
      children.add(new Property(element.name(), "", "", element.min(), element.max(), values));
    }
  }

  /** The engine asks this of the right side of each deep comparison, which thereby pays too. */
  @Override
  protected boolean isMetadataBased() {
    evaluation.budget().spend(evaluation.isMetered() ? 1 : 0);
    return false;
  }

  @Override
  public boolean equalsDeep(Base other) {
    evaluation.budget().spend(1 + value.json().size());
    return other instanceof TreeNode node && value.json().equals(this::compare, node.value.json());
  }

  /** Jackson calls it for each primitive, however deep, and only asks whether it gives 0. */
  private int compare(JsonNode one, JsonNode other) {
    if (evaluation.isMetered()) {
      evaluation.budget().spend(1 + one.asText().length() / 256);
    }
    return one.equals(other) ? 0 : 1;
  }

  @Override
  public @Nullable String getIdBase() {
    return value.members().path("id").textValue();
  }

  @Override
  public void setIdBase(String id) {
    throw new UnsupportedOperationException("an expression cannot change the resource");
  }

  @Override
  public Base copy() {
    return this;
  }

  @Override
  public FhirPublication getFHIRPublicationVersion() {
    return FhirPublication.R5;
  }

  @Override
  public String toString() {
    return value.type();
  }
}
