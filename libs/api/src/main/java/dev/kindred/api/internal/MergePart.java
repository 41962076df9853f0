package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Severity;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * A merge on its way through the services. relatedperson-service settles who is meant and prepares
 * its part; fmh-service commits its own with the decision. Each adds what it did, and sends it
 * back. For one thread at a time.
 */
public final class MergePart {
  /** What is to be done. Each has a route of its own. */
  public enum Kind {
    MERGE(Interaction.MERGE),
    UNMERGE(Interaction.UNMERGE),
    /** An ingest found that some of its patients are stored ones. No Patient changes. */
    MATCH(Interaction.INGEST);

    private final Interaction interaction;

    Kind(Interaction interaction) {
      this.interaction = interaction;
    }

    public Interaction interaction() {
      return interaction;
    }

    public String route() {
      return InternalRoutes.MERGES + "/" + name();
    }
  }

  public final UUID id;
  public final boolean preview;

  /** By the text of each retiring key, that of its survivor. A merge's own source comes first. */
  public final Map<String, String> pairs = new LinkedHashMap<>();

  /** By the name of its parameter, each identifier's key under which no record is found yet. */
  public final Map<String, String> unproven = new LinkedHashMap<>();

  /**
   * The keys of the source Patient's identifiers, under which records are a family of their own.
   */
  public final List<String> namesakes = new ArrayList<>();

  /** The references of the records that changed their family. */
  public final List<String> moved = new ArrayList<>();

  /** For {@code $unmerge}, those of the survivor's records that were written after the merge. */
  public final List<String> writtenSince = new ArrayList<>();

  public final List<Issue> issues = new ArrayList<>();

  /** The client's Parameters, in the request's release. */
  public byte[] parameters = new byte[0];

  /** The Patient for the reply, in R5 and in the reply's release; empty if none is stored. */
  public byte[] patient = new byte[0];

  public byte[] patientInReply = new byte[0];

  public MergePart(UUID id, boolean preview) {
    this.id = id;
    this.preview = preview;
  }

  public String source() {
    return pairs.keySet().iterator().next();
  }

  public String target() {
    return pairs.values().iterator().next();
  }

  public void warn(IssueType type, String text) {
    issues.add(Issue.general(Severity.WARNING, type, text));
  }

  public byte[] encode() {
    ObjectNode head = Json.object().put("id", id.toString()).put("preview", preview);
    head.set("pairs", Frames.ofTexts(pairs));
    head.set("unproven", Frames.ofTexts(unproven));
    namesakes.forEach(head.putArray("namesakes")::add);
    moved.forEach(head.putArray("moved")::add);
    writtenSince.forEach(head.putArray("writtenSince")::add);
    head.set("issues", OperationOutcome.of(issues));
    return new Frames(head, List.of(parameters, patient, patientInReply)).encode();
  }

  public static MergePart decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    ObjectNode head = frames.head();
    MergePart part =
        new MergePart(UUID.fromString(head.path("id").asText()), head.path("preview").asBoolean());
    part.pairs.putAll(Frames.texts(head.path("pairs")));
    part.unproven.putAll(Frames.texts(head.path("unproven")));
    head.path("namesakes").forEach(key -> part.namesakes.add(key.asText()));
    head.path("moved").forEach(reference -> part.moved.add(reference.asText()));
    head.path("writtenSince").forEach(reference -> part.writtenSince.add(reference.asText()));
    part.issues.addAll(OperationOutcome.issues(head.path("issues")));
    part.parameters = frames.bodies().get(0);
    part.patient = frames.bodies().get(1);
    part.patientInReply = frames.bodies().get(2);
    return part;
  }
}
