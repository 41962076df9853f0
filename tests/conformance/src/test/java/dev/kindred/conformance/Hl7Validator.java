package dev.kindred.conformance;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.profile.DefinitionRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.SnapshotGeneratingValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportChain;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;

/** HL7's validator as HAPI packages it, with the built-in profiles and no network. */
final class Hl7Validator {
  private static final Map<Release, Hl7Validator> LOADED = new ConcurrentHashMap<>();

  private final FhirValidator validator;

  private Hl7Validator(Release release) {
    FhirContext context = release == Release.R4 ? FhirContext.forR4() : FhirContext.forR5();
    PrePopulatedValidationSupport builtIn = new PrePopulatedValidationSupport(context);
    DefinitionRegistry.builtIn().definitions().stream()
        .filter(definition -> definition.release() == release)
        .forEach(
            definition ->
                builtIn.addResource(
                    context.newJsonParser().parseResource(Json.text(definition.json()))));
    FhirInstanceValidator module =
        new FhirInstanceValidator(
            new ValidationSupportChain(
                new DefaultProfileValidationSupport(context),
                builtIn,
                new CommonCodeSystemsTerminologyService(context),
                new InMemoryTerminologyServerValidationSupport(context),
                new SnapshotGeneratingValidationSupport(context)));
    // As Kindred does on a write.
    module.setAnyExtensionsAllowed(true);
    module.setErrorForUnknownProfiles(false);
    validator = context.newValidator().registerValidatorModule(module);
  }

  static Hl7Validator of(Release release) {
    return LOADED.computeIfAbsent(release, Hl7Validator::new);
  }

  /** Each as its place and its message. */
  List<String> errors(String json) {
    return validator.validateWithResult(json).getMessages().stream()
        .filter(message -> message.getSeverity().compareTo(ResultSeverityEnum.ERROR) >= 0)
        .map(message -> message.getLocationString() + ": " + message.getMessage())
        .toList();
  }
}
