package dev.kindred.store.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.profile.Redaction;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.http.Offload;
import dev.kindred.store.records.Write;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.quarkus.runtime.Startup;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks a resource, and makes of it what the store keeps. Every write passes through here. */
@Singleton
@Startup
public class RecordIntake {

  private final Catalogs catalogs;

  RecordIntake(Catalogs catalogs) {
    this.catalogs = catalogs;
    // Definitions load on first use, which should not be on an event loop.
    catalogs
        .current()
        .byType()
        .keySet()
        .forEach(type -> Validators.of(Release.R5).validate(Json.resource(type.fhirName())));
  }

  /** A write that passed validation, and the warnings that it drew. */
  public record Accepted(Write write, List<Issue> warnings, boolean isRedacted) {
    public Accepted(Write write, List<Issue> warnings) {
      this(write, warnings, false);
    }
  }

  /** Takes a resource in the release of the request that brought it. */
  public Accepted accept(
      FhirRequest request,
      Write.Action action,
      StoredType type,
      String id,
      Precondition precondition,
      ObjectNode resource) {
    return accept(request, action, type, id, precondition, resource, null);
  }

  /** The same, where the extensions of {@code stored} may stay even if they are faulty. */
  public Accepted accept(
      FhirRequest request,
      Write.Action action,
      StoredType type,
      String id,
      Precondition precondition,
      ObjectNode resource,
      @Nullable Supplier<ObjectNode> stored) {
    // One generation for both, so that the database refuses a write that met outdated profiles.
    CatalogGeneration generation = catalogs.lastLoaded();
    if (generation.catalog().hasCustom(type)) {
      Offload.leaveTheLoop();
    }
    List<Issue> issues =
        generation.enforcement().admit(request, resource, stored, Offload::leaveTheLoop);
    IncomingRecord record = IncomingRecord.of(resource, request.release());
    return new Accepted(
        new Write(
            action,
            type,
            id,
            precondition,
            Write.Content.of(generation.catalog(), type, id, record, request.budget()),
            action == Write.Action.PUT ? ReadStamp.of(resource).orElse(null) : null),
        issues,
        Redaction.isTagged(record.r5()));
  }
}
