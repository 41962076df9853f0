package dev.kindred.store.records;

import dev.kindred.fhir.record.PatientKey;
import io.vertx.core.buffer.Buffer;
import io.vertx.mutiny.sqlclient.Tuple;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes as the arrays that the SQL functions take. A deletion has only a type and an id. */
@SuppressWarnings("ArrayRecordComponent") // The driver takes arrays.
public record WriteColumns(
    Short[] types,
    String[] ids,
    @Nullable String[] patients,
    Buffer[] bodies,
    String[] keys,
    String[] values) {
  public static WriteColumns of(List<Write> writes) {
    int count = writes.size();
    Short[] types = new Short[count];
    String[] ids = new String[count];
    @Nullable String[] patients = new String[count];
    Buffer[] bodies = new Buffer[count];
    String[] keys = new String[count];
    String[] values = new String[count];
    for (int i = 0; i < count; i++) {
      Write write = writes.get(i);
      types[i] = write.type().code();
      ids[i] = write.id();
      Write.Content content = write.content();
      if (content != null) {
        PatientKey patient = content.index().patient();
        patients[i] = patient == null ? null : patient.text();
        bodies[i] = PackedBody.of(content.body());
        keys[i] = arrayLiteral(content.index().keys());
        values[i] = content.index().values();
      }
    }
    return new WriteColumns(types, ids, patients, bodies, keys, values);
  }

  /** Only the types and the ids, as a statement's first two arguments. */
  public static Tuple names(List<Write> writes) {
    return Tuple.of(
        writes.stream().map(write -> write.type().code()).toArray(Short[]::new),
        writes.stream().map(Write::id).toArray(String[]::new));
  }

  /** A time for each item, where it has one. */
  public static <T> @Nullable OffsetDateTime[] times(
      List<T> items, Function<T, @Nullable Instant> time) {
    @Nullable OffsetDateTime[] times = new OffsetDateTime[items.size()];
    for (int i = 0; i < times.length; i++) {
      Instant instant = time.apply(items.get(i));
      times[i] = instant == null ? null : instant.atOffset(ZoneOffset.UTC);
    }
    return times;
  }

  /** PostgreSQL has no arrays of arrays of different lengths. */
  public static String arrayLiteral(Collection<Long> keys) {
    return keys.stream().map(String::valueOf).collect(Collectors.joining(",", "{", "}"));
  }
}
