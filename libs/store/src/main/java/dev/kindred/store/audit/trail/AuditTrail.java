package dev.kindred.store.audit.trail;

import dev.kindred.api.access.Activity;
import dev.kindred.api.access.Agent;
import dev.kindred.api.audit.AuditEntry;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one request has read, written and aimed at, gathered for the audit trail and for erasure.
 */
public final class AuditTrail {
  /** For the store's own look-ups, of which the caller sees nothing. */
  public static final AuditTrail NONE = new AuditTrail(Agent.ANONYMOUS, Activity.READ, false);

  private static final int MAX_AIMS = 100;

  private record Group(StoredType type, @Nullable String patient) {}

  private final Agent agent;

  private final boolean gathers;
  private final Map<Group, Set<String>> read = new LinkedHashMap<>();
  private final Set<String> touched = new LinkedHashSet<>();
  private final List<String> replayed = new ArrayList<>();
  private final Map<String, AuditEntry> aims = new LinkedHashMap<>();
  private Activity activity;
  private boolean shown;

  public AuditTrail(Agent agent, Activity activity) {
    this(agent, activity, true);
  }

  private AuditTrail(Agent agent, Activity activity, boolean gathers) {
    this.agent = agent;
    this.activity = activity;
    this.gathers = gathers;
  }

  public Activity activity() {
    return activity;
  }

  /** The request goes on as another activity. What it has read must be recorded by now. */
  public void continueAs(Activity next) {
    activity = next;
    aims.clear();
  }

  public void read(VersionStamp stamp, @Nullable String patient) {
    if (gathers) {
      shown = true;
      group(stamp.type(), patient).add(stamp.id() + "/" + stamp.version());
      touched(stamp.type(), stamp.id());
    }
  }

  /** To find none of a patient's records, or their number, also tells something of the patient. */
  public void searched(StoredType type, @Nullable String patient) {
    if (gathers) {
      group(type, patient);
    }
  }

  private Set<String> group(StoredType type, @Nullable String patient) {
    return read.computeIfAbsent(new Group(type, patient), unused -> new LinkedHashSet<>());
  }

  public boolean hasShownRecords() {
    return shown;
  }

  /** A record that the reply may hold. Only a write's reply is ever kept. */
  public void touched(StoredType type, String id) {
    if (gathers && !activity.onlyReads()) {
      touched.add(type.code() + "/" + id);
    }
  }

  /** The records that were read or written, as {@code kept_reply} lists them. */
  public String touched() {
    return String.join(" ", touched);
  }

  /** The reply is a kept one, and shows what {@link #touched()} gave then. */
  public void replayed(String records) {
    if (gathers && !records.isEmpty()) {
      replayed.addAll(List.of(records.split(" ", -1)));
    }
  }

  /** Those that a kept reply shows, as {@link #touched()} gave them. */
  public List<String> replayed() {
    return List.copyOf(replayed);
  }

  /** What the request is after, should it be refused. */
  public void aimsAt(@Nullable StoredType type, @Nullable String patient, List<String> ids) {
    if (gathers && aims.size() < MAX_AIMS) {
      aims.put(
          type + " " + (ids.isEmpty() ? patient : ids),
          new AuditEntry(agent, activity, null, type, patient, ids));
    }
  }

  public List<AuditEntry> aims() {
    return List.copyOf(aims.values());
  }

  /** The entries for what has been read since the last call. */
  public List<AuditEntry> takeReads() {
    Activity reading = activity.onlyReads() ? activity : Activity.READ;
    List<AuditEntry> entries = new ArrayList<>();
    read.forEach(
        (group, records) ->
            entries.add(
                new AuditEntry(
                    agent, reading, null, group.type(), group.patient(), List.copyOf(records))));
    for (String record : replayed) {
      String[] name = record.split("/", 2);
      entries.add(
          new AuditEntry(
              agent,
              reading,
              null,
              StoredType.ofCode(Short.parseShort(name[0])),
              null,
              List.of(name[1])));
    }
    read.clear();
    replayed.clear();
    return entries;
  }
}
