package dev.kindred.fhir.fhirpath;

import java.util.List;
import org.hl7.fhir.r5.fhirpath.ExpressionNode;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine;
import org.hl7.fhir.r5.fhirpath.FHIRPathEngine.ExecutionContext;
import org.hl7.fhir.r5.fhirpath.FHIRPathUtilityClasses.FHIRConstant;
import org.hl7.fhir.r5.model.Base;

/** Takes each result from the engine's debugging hook to the {@link CostMeter} of its run. */
final class MeterTracer implements FHIRPathEngine.IDebugTracer {
  @Override
  public void traceExpression(
      ExecutionContext context, List<Base> focus, List<Base> result, ExpressionNode node) {
    // The context hides the run, but its resource knows it. A guarded call has neither.
    if (context.getFocusResource() instanceof TreeNode resource && !CostGuards.isPassage(node)) {
      boolean isLiteral =
          node.getConstant() != null && !(node.getConstant() instanceof FHIRConstant);
      resource.evaluation().meter().charge(result, isLiteral);
    }
  }

  @Override
  public void traceOperationExpression(
      ExecutionContext context, List<Base> focus, List<Base> result, ExpressionNode left) {
    if (context.getFocusResource() instanceof TreeNode resource) {
      CostMeter meter = resource.evaluation().meter();
      meter.charge(result, false);
      if (CostGuards.comparesPairs(left.getOpNext().getOperation())) {
        meter.chargeOperand(result);
      }
    }
  }
}
