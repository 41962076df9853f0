package dev.kindred.pedigree.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;

/** People's names, and short stable ids. */
public final class Names {
  private static final Pattern SPACE = Pattern.compile("\\s+");

  private Names() {}

  /** The official or else the first name of a Patient or a RelatedPerson; empty for none. */
  public static String of(JsonNode person) {
    JsonNode chosen = person.path("name").path(0);
    for (JsonNode name : person.path("name")) {
      if (name.path("use").asText().equals("official")) {
        chosen = name;
        break;
      }
    }
    List<String> parts = new ArrayList<>();
    chosen.path("given").forEach(given -> parts.add(given.asText("")));
    parts.add(chosen.path("family").asText());
    return chosen.path("text").asText(String.join(" ", parts)).strip();
  }

  /** The same for two spellings that differ only in case, spacing or Unicode form. */
  public static String folded(String name) {
    String normal = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    return SPACE.matcher(normal.strip()).replaceAll(" ");
  }

  /** Seven letters and digits, which is all that CanRisk allows an id. */
  public static String shortId(char initial, String key) {
    long hash = Long.parseLong(DigestUtils.sha256Hex(key.getBytes(UTF_8)).substring(0, 15), 16);
    String digits = Long.toString(hash | 1L << 60, 36);
    return initial + digits.substring(digits.length() - 6);
  }
}
