package dev.kindred.store.idempotency;

import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import java.util.Base64;
import java.util.Optional;

/**
 * The kept replies in Hibernate's transaction, which a statement of the other client cannot join.
 */
public final class HibernateReplies implements IdempotencyClaim.Table {
  @Override
  public Uni<Optional<byte[]>> claim(String key, int slot, String fingerprint, long keepMillis) {
    return Panache.getSession()
        .chain(
            session ->
                session
                    .createNativeQuery(
                        "select coalesce(encode(claim_key(?1, ?2, ?3, ?4), 'base64'), '')",
                        String.class)
                    .setParameter(1, key)
                    .setParameter(2, slot)
                    .setParameter(3, fingerprint)
                    .setParameter(4, keepMillis)
                    .getSingleResult())
        .map(
            kept ->
                kept.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Base64.getMimeDecoder().decode(kept)));
  }

  @Override
  public Uni<Void> keep(String key, int slot, byte[] reply, String records) {
    return Panache.getSession()
        .chain(
            session ->
                session
                    .createNativeQuery(
                        "select keep_reply(?1, ?2, decode(?3, 'base64'), ?4)", Boolean.class)
                    .setParameter(1, key)
                    .setParameter(2, slot)
                    .setParameter(3, Base64.getEncoder().encodeToString(reply))
                    .setParameter(4, records)
                    .getSingleResult())
        .replaceWithVoid();
  }
}
