package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine;
import org.hl7.fhir.r5.fhirpath.FHIRPathUtilityClasses.FunctionDetails;
import org.hl7.fhir.r5.fhirpath.IHostApplicationServices;
import org.hl7.fhir.r5.fhirpath.TypeDetails;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.StringType;
import org.hl7.fhir.r5.model.ValueSet;
import org.hl7.fhir.utilities.fhirpath.FHIRPathConstantEvaluationMode;
import org.jspecify.annotations.Nullable;

/** The engine's calls back to Kindred. */
final class HostServices implements IHostApplicationServices {
  @Override
  public List<Base> executeFunction(
      FHIRPathEngine engine,
      Object run,
      List<Base> focus,
      String name,
      List<List<Base>> arguments) {
    if (run instanceof CostGuards.Operands operands) {
      return operands.named(name);
    }
    Evaluation evaluation = (Evaluation) run;
    if (CostGuards.has(name)) {
      return CostGuards.call(engine, name, new CostGuards.Operands(focus, arguments), evaluation);
    }
    return RegexFunctions.has(name)
        ? evaluation.regexes().call(engine, name, focus, arguments, evaluation.budget())
        : TreeFunctions.call(name, focus, arguments, evaluation);
  }

  @Override
  public List<Base> resolveConstant(
      FHIRPathEngine engine, Object run, String name, FHIRPathConstantEvaluationMode mode) {
    if (mode == FHIRPathConstantEvaluationMode.EXPLICIT) {
      Evaluation evaluation = (Evaluation) run;
      InvariantContext around = evaluation.invariantContext();
      TypedValue extension = around == null ? null : around.extension();
      if (around != null && name.equals("profile")) {
        return List.of(new StringType(around.profile()));
      }
      if (extension != null && name.equals("extension")) {
        return List.of(evaluation.wrap(extension));
      }
      throw new FhirPathException("unknown variable " + Issue.quote("%" + name));
    }
    return List.of();
  }

  /** Swallows {@code trace()}: it would hold health data, in a buffer that threads share. */
  @Override
  public boolean log(String name, List<Base> focus) {
    return true;
  }

  @Override
  public @Nullable FunctionDetails resolveFunction(FHIRPathEngine engine, String name) {
    return name.equals(TreeFunctions.SLICE)
        ? new FunctionDetails("The values in a slice", 2, 2)
        : null;
  }

  @Override
  public boolean paramIsType(String name, int index) {
    return false;
  }

  @Override
  public TypeDetails resolveConstantType(
      FHIRPathEngine engine, Object run, String name, FHIRPathConstantEvaluationMode mode) {
    throw new UnsupportedOperationException("static typing");
  }

  @Override
  public TypeDetails checkFunction(
      FHIRPathEngine engine,
      Object run,
      String name,
      TypeDetails focus,
      List<TypeDetails> arguments) {
    throw new UnsupportedOperationException("static typing");
  }

  @Override
  public Base resolveReference(FHIRPathEngine engine, Object run, String url, Base reference) {
    throw new UnsupportedOperationException("the engine's own resolve()");
  }

  @Override
  public Base findContainingResource(Object run, Base item) {
    throw new UnsupportedOperationException("the engine's own resolve()");
  }

  @Override
  public boolean conformsToProfile(FHIRPathEngine engine, Object run, Base item, String url) {
    throw new UnsupportedOperationException("conformsTo()");
  }

  @Override
  public ValueSet resolveValueSet(FHIRPathEngine engine, Object run, String url) {
    throw new UnsupportedOperationException("the memberOf operator");
  }
}
