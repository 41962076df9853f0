package dev.kindred.fhir.fhirpath;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.hl7.fhir.r5.context.ExpansionOptions;
import org.hl7.fhir.r5.context.ILoggingService;
import org.hl7.fhir.r5.context.IOIDServices;
import org.hl7.fhir.r5.context.IWorkerContext;
import org.hl7.fhir.r5.context.IWorkerContextManager;
import org.hl7.fhir.r5.context.IWorkerContextManager.IPackageLoadingTracker;
import org.hl7.fhir.r5.model.CodeSystem;
import org.hl7.fhir.r5.model.CodeableConcept;
import org.hl7.fhir.r5.model.Coding;
import org.hl7.fhir.r5.model.ElementDefinition.ElementDefinitionBindingComponent;
import org.hl7.fhir.r5.model.NamingSystem;
import org.hl7.fhir.r5.model.OperationOutcome;
import org.hl7.fhir.r5.model.PackageInformation;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.model.ValueSet;
import org.hl7.fhir.r5.profilemodel.PEBuilder;
import org.hl7.fhir.r5.profilemodel.PEBuilder.PEElementPropertiesPolicy;
import org.hl7.fhir.r5.terminologies.expansion.ValueSetExpansionOutcome;
import org.hl7.fhir.r5.terminologies.utilities.CodingValidationRequest;
import org.hl7.fhir.r5.terminologies.utilities.ValidationResult;
import org.hl7.fhir.r5.utils.validation.IResourceValidator;
import org.hl7.fhir.r5.utils.validation.ValidationContextCarrier;
import org.hl7.fhir.utilities.TimeTracker;
import org.hl7.fhir.utilities.validation.ValidationOptions;

/**
 * The part of HL7's worker context that evaluating FHIRPath never calls. HL7's own contexts load
 * whole packages, and a dynamic proxy would need reflection.
 */
@SuppressWarnings("deprecation") // The interface still demands its deprecated methods.
abstract class UnsupportedContext implements IWorkerContext {
  private static UnsupportedOperationException unsupported() {
    return new UnsupportedOperationException("it needs a service that Kindred does not offer");
  }

  @Override
  public TimeTracker clock() {
    throw unsupported();
  }

  @Override
  public ValueSetExpansionOutcome expandVS(ValueSet valueSet, boolean flag, boolean flag2) {
    throw unsupported();
  }

  @Override
  public ValueSetExpansionOutcome expandVS(ExpansionOptions options, ValueSet valueSet) {
    throw unsupported();
  }

  @Override
  public ValueSetExpansionOutcome expandVS(
      ValueSet valueSet, boolean flag, boolean flag2, int number) {
    throw unsupported();
  }

  @Override
  public ValueSetExpansionOutcome expandVS(ExpansionOptions options, String text) {
    throw unsupported();
  }

  @Override
  public ValueSetExpansionOutcome expandVS(
      Resource resource, ElementDefinitionBindingComponent component, boolean flag, boolean flag2) {
    throw unsupported();
  }

  @Override
  public CodeSystem fetchCodeSystem(String text) {
    throw unsupported();
  }

  @Override
  public CodeSystem fetchCodeSystem(String text, String text2, Resource resource) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> T fetchResource(Class<T> kind, String text) {
    throw unsupported();
  }

  @Override
  public Resource fetchResourceById(String text, String text2) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> T fetchResourceRaw(Class<T> kind, String text) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> List<T> fetchResourceVersions(Class<T> kind, String text) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> T fetchResourceWithException(Class<T> kind, String text) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> T fetchResourceWithException(
      Class<T> kind, String text, String text2, Resource resource) {
    throw unsupported();
  }

  @Override
  public CodeSystem fetchSupplementedCodeSystem(String text) {
    throw unsupported();
  }

  @Override
  public CodeSystem fetchSupplementedCodeSystem(String text, String text2, Resource resource) {
    throw unsupported();
  }

  @Override
  public List<StructureDefinition> fetchTypeDefinitions(String text) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> T findTxResource(Class<T> kind, String text) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> T findTxResource(
      Class<T> kind, String text, String text2, Resource resource) {
    throw unsupported();
  }

  @Override
  public byte[] getBinaryForKey(String text) {
    throw unsupported();
  }

  @Override
  public Set<String> getBinaryKeysAsSet() {
    throw unsupported();
  }

  @Override
  public int getClientRetryCount() {
    throw unsupported();
  }

  @Override
  public Set<String> getCodeSystemsUsed() {
    throw unsupported();
  }

  @Override
  public Locale getLocale() {
    throw unsupported();
  }

  @Override
  public ILoggingService getLogger() {
    throw unsupported();
  }

  @Override
  public IWorkerContextManager getManager() {
    throw unsupported();
  }

  @Override
  public Map<String, NamingSystem> getNSUrlMap() {
    throw unsupported();
  }

  @Override
  public PackageInformation getPackage(String text, String text2) {
    throw unsupported();
  }

  @Override
  public PackageInformation getPackageForUrl(String text) {
    throw unsupported();
  }

  @Override
  public IPackageLoadingTracker getPackageTracker() {
    throw unsupported();
  }

  @Override
  public PEBuilder getProfiledElementBuilder(PEElementPropertiesPolicy policy, boolean flag) {
    throw unsupported();
  }

  @Override
  public List<String> getResourceNames() {
    throw unsupported();
  }

  @Override
  public Set<String> getResourceNamesAsSet() {
    throw unsupported();
  }

  @Override
  public String getSpecUrl() {
    throw unsupported();
  }

  @Override
  public SystemSupportInformation getTxSupportInfo(String text, String text2) {
    throw unsupported();
  }

  @Override
  public boolean hasBinaryKey(String text) {
    throw unsupported();
  }

  @Override
  public boolean hasPackage(String text, String text2) {
    throw unsupported();
  }

  @Override
  public boolean hasPackage(PackageInformation information) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> boolean hasResource(Class<T> kind, String text) {
    throw unsupported();
  }

  @Override
  public <T extends Resource> boolean hasResource(
      Class<T> kind, String text, String text2, Resource resource) {
    throw unsupported();
  }

  @Override
  public boolean isDataType(String text) {
    throw unsupported();
  }

  @Override
  public boolean isForPublication() {
    throw unsupported();
  }

  @Override
  public boolean isNoTerminologyServer() {
    throw unsupported();
  }

  @Override
  public boolean isPrimitiveType(String text) {
    throw unsupported();
  }

  @Override
  public IResourceValidator newValidator() {
    throw unsupported();
  }

  @Override
  public IOIDServices oidServices() {
    throw unsupported();
  }

  @Override
  public IWorkerContext setClientRetryCount(int number) {
    throw unsupported();
  }

  @Override
  public void setForPublication(boolean flag) {
    throw unsupported();
  }

  @Override
  public IWorkerContext setPackageTracker(IPackageLoadingTracker tracker) {
    throw unsupported();
  }

  @Override
  public Boolean subsumes(ValidationOptions options, Coding coding, Coding coding2) {
    throw unsupported();
  }

  @Override
  public ValidationResult validateCode(ValidationOptions options, String text, ValueSet valueSet) {
    throw unsupported();
  }

  @Override
  public ValidationResult validateCode(
      ValidationOptions options, String text, String text2, String text3, String text4) {
    throw unsupported();
  }

  @Override
  public ValidationResult validateCode(
      ValidationOptions options,
      String text,
      String text2,
      String text3,
      String text4,
      ValueSet valueSet) {
    throw unsupported();
  }

  @Override
  public ValidationResult validateCode(
      ValidationOptions options, CodeableConcept concept, ValueSet valueSet) {
    throw unsupported();
  }

  @Override
  public ValidationResult validateCode(
      ValidationOptions options, Coding coding, ValueSet valueSet) {
    throw unsupported();
  }

  @Override
  public ValidationResult validateCode(
      ValidationOptions options,
      Coding coding,
      ValueSet valueSet,
      ValidationContextCarrier carrier) {
    throw unsupported();
  }

  @Override
  public void validateCodeBatch(
      ValidationOptions options,
      List<? extends CodingValidationRequest> requests,
      ValueSet valueSet,
      boolean flag) {
    throw unsupported();
  }

  @Override
  public OperationOutcome validateTxResource(ValidationOptions options, Resource resource) {
    throw unsupported();
  }
}
