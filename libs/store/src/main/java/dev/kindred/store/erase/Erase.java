package dev.kindred.store.erase;

import dev.kindred.api.access.Agent;
import dev.kindred.api.erase.Erasure;
import dev.kindred.api.family.Proband;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.Json;
import dev.kindred.http.AsyncLoops;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.audit.trail.AuditRows;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.records.PatientMoves;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** This service's part of {@code $erase}. */
@Singleton
public class Erase implements InteractionHandlers<Call> {
  /**
   * A refused line of an import may quote any record, and may be too broken to tell whose. So each
   * report that is still kept loses its wording, but not its lines, elements and codes.
   */
  private static final String BLANK_REPORTS =
      """
      update import_refusals set blanked = true, issues = convert_to(regexp_replace(convert_from(issues, 'UTF8'),
        '("(?:diagnostics|text)":"(?:Line|Entry) \\d+: )(?:[^"\\\\]|\\\\.)*"',
        '\\1refused; a later $erase removed the reason, which a dry run of the line gives again"', 'g'), 'UTF8')
      where (job, first_line) in (select job, first_line from import_refusals where not blanked order by 1, 2 limit 20)
      """;

  private final Catalogs catalogs;
  private final KeptReplies replies;
  private final ServiceDefinition service;

  Erase(Catalogs catalogs, KeptReplies replies, ServiceDefinition service) {
    this.catalogs = catalogs;
    this.replies = replies;
    this.service = service;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(this::answer, Interaction.ERASE, Interaction.ERASE_OF);
  }

  private Uni<FhirReply> answer(Call call) {
    FhirRequest request = call.request();
    return Offload.parsing(request.body().length, () -> patient(call))
        .chain(
            patient ->
                replies.once(
                    request,
                    call.caller().trail(),
                    session ->
                        run(new Call(request, call.caller(), session), patient.orElse(null))));
  }

  /** Empty if one record is to be erased. */
  private Optional<String> patient(Call call) {
    Erasure.requireUnconditional(call.request());
    return Erasure.isOfPatient(call.route())
        ? Optional.of(
            Proband.of(call.route(), call.request().query()).key(catalogs.current().bases()).text())
        : Optional.empty();
  }

  private Uni<FhirReply> run(Call call, @Nullable String patient) {
    Session session = call.session();
    return AsyncLoops.whilst(
            () -> session.change(BLANK_REPORTS, Tuple.tuple()).map(rows -> rows.rowCount() > 0))
        .chain(
            () ->
                patient != null || service.types().contains(call.type())
                    ? PatientMoves.holding(
                        session, call.caller(), patient, held -> erase(held, call, patient))
                    : Uni.createFrom().item(new Erasure(0, 0)))
        .map(erased -> InternalRoutes.reply(Json.bytes(erased.parameters())));
  }

  private static Uni<Erasure> erase(Session session, Call call, @Nullable String patient) {
    Agent agent = call.caller().agent();
    Tuple by = Tuple.of(AuditRows.name(agent.subject()), AuditRows.name(agent.client()));
    Uni<RowSet<Row>> erased =
        patient == null
            ? session.change(
                "select * from erase_resources($1, $2, $3, $4, null)",
                by.addShort(call.type().code()).addString(call.route().id()))
            : session.change("select * from erase_patient($1, $2, $3)", by.addString(patient));
    return erased
        .map(rows -> rows.iterator().next())
        .map(row -> new Erasure(row.getLong(0), row.getLong(1)));
  }
}
