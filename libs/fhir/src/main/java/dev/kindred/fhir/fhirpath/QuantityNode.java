package dev.kindred.fhir.fhirpath;

import com.fasterxml.jackson.databind.JsonNode;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.Quantity;

/** A Quantity, Age or the like in the JSON tree. HL7's engine only compares its own class. */
final class QuantityNode extends Quantity {
  private static final long serialVersionUID = 1;

  private final transient TypedValue source;
  private final transient Evaluation evaluation;

  QuantityNode(TypedValue source, Evaluation evaluation) {
    this.source = source;
    this.evaluation = evaluation;
    JsonNode json = source.json();
    if (json.path("value").isNumber()) {
      setValue(json.path("value").decimalValue());
    }
    setUnit(json.path("unit").textValue());
    setSystem(json.path("system").textValue());
    setCode(json.path("code").textValue());
  }

  TypedValue source() {
    return source;
  }

  @Override
  public String fhirType() {
    return source.type();
  }

  /** What FHIRPath's {@code toString()} gives for an Age and the like. */
  @Override
  public String toString() {
    return source.json().path("value").asText() + " '" + (hasCode() ? getCode() : "1") + "'";
  }

  @Override
  public boolean isEmpty() {
    return false;
  }

  @Override
  public Base[] listChildrenByName(String name, boolean checkValid) {
    return evaluation.children(source, name);
  }
}
