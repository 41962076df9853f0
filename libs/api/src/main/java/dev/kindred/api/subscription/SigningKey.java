package dev.kindred.api.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;

/**
 * The Ed25519 key with which a subscription's deliveries are signed, as Standard Webhooks has it.
 * Only its public half is ever shown, so that there is no shared secret to lose.
 *
 * @param published {@code whpk_} and the public key's 32 bytes in base64
 */
public record SigningKey(String secret, String published) {
  static final SigningKey NONE = new SigningKey("", "");
  static final String EXTENSION =
      "https://kindred.example/fhir/StructureDefinition/subscription-public-key";

  private static final String ALGORITHM = "Ed25519";
  private static final int KEY_BYTES = 32;

  public static SigningKey generate() {
    try {
      KeyPair pair = KeyPairGenerator.getInstance(ALGORITHM).generateKeyPair();
      byte[] x509 = pair.getPublic().getEncoded();
      return new SigningKey(
          base64(pair.getPrivate().getEncoded()),
          "whpk_" + base64(Arrays.copyOfRange(x509, x509.length - KEY_BYTES, x509.length)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The headers that vouch for a body. */
  public Map<String, String> sign(String id, Instant sent, byte[] body) {
    String time = Long.toString(sent.getEpochSecond());
    try {
      Signature signature = Signature.getInstance(ALGORITHM);
      signature.initSign(
          KeyFactory.getInstance(ALGORITHM)
              .generatePrivate(new PKCS8EncodedKeySpec(Base64.getDecoder().decode(secret))));
      signature.update((id + "." + time + ".").getBytes(UTF_8));
      signature.update(body);
      return Map.of(
          "webhook-id",
          id,
          "webhook-timestamp",
          time,
          "webhook-signature",
          "v1a," + base64(signature.sign()));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }

  @Override
  public String toString() {
    return published;
  }
}
