package dev.kindred.store.idempotency;

import dev.kindred.store.sql.NativeQuery;
import io.smallrye.mutiny.Uni;
import java.util.Base64;
import java.util.Optional;

/**
 * The kept replies in Hibernate's transaction, which a statement of the other client cannot join.
 */
public final class HibernateReplies implements IdempotencyClaim.Table {
  @Override
  public Uni<Optional<byte[]>> claim(String key, int slot, String fingerprint, long keepMillis) {
    String sql = "select coalesce(encode(claim_key(?1, ?2, ?3, ?4), 'base64'), '')";
    return NativeQuery.single(String.class, sql, key, slot, fingerprint, keepMillis)
        .map(
            kept ->
                kept.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Base64.getMimeDecoder().decode(kept)));
  }

  @Override
  public Uni<Void> keep(String key, int slot, byte[] reply, String records) {
    String sql = "select keep_reply(?1, ?2, decode(?3, 'base64'), ?4)";
    String encoded = Base64.getEncoder().encodeToString(reply);
    return NativeQuery.single(Boolean.class, sql, key, slot, encoded, records).replaceWithVoid();
  }
}
