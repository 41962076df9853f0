package dev.kindred.client;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import org.openapitools.client.ApiClient;

/** Sets the generated client up so that no decimal passes through a double. */
final class ExactClient {
  private ExactClient() {}

  static ApiClient of(String origin) {
    ApiClient client = new ApiClient();
    client.updateBaseUri(origin);
    return client.setObjectMapper(
        ApiClient.createDefaultObjectMapper()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false));
  }
}
