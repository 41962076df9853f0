package dev.kindred.api.search;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.Json;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.codec.language.DoubleMetaphone;

/** Names by their sound. An index value has the Double Metaphone codes of a name's words. */
final class PhoneticKind implements ParameterKind {
  private static final String SOUNDS = "p";
  private static final int MAX_WORDS = 20;
  private static final int MAX_WORD_LENGTH = 100;

  private final DoubleMetaphone metaphone = new DoubleMetaphone();

  @Override
  public void index(TypedValue element, Sink sink) {
    Set<String> sounds = new LinkedHashSet<>();
    StringKind.eachText(
        element, (unusedPart, text) -> words(text).forEach(word -> sounds.addAll(sounds(word))));
    if (!sounds.isEmpty()) {
      ObjectNode value = Json.object();
      sounds.forEach(value.putArray(SOUNDS)::add);
      sounds.forEach(sink::key);
      sink.value(value);
    }
  }

  @Override
  public Probe probe(QueryValue value) {
    List<List<String>> words = words(value.text()).map(this::sounds).toList();
    if (words.isEmpty()) {
      throw value.refusal("a name");
    }
    return new Probe(
        new Match.All(words.stream().map(sounds -> Match.isAny(SOUNDS, sounds)).toList()),
        words.get(0));
  }

  private static Stream<String> words(String text) {
    return Arrays.stream(Folding.fold(text).split(" ", MAX_WORDS + 1))
        .limit(MAX_WORDS)
        .filter(word -> !word.isEmpty())
        .map(
            word ->
                word.codePoints()
                    .limit(MAX_WORD_LENGTH)
                    .collect(
                        StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                    .toString());
  }

  /** The algorithm knows only Latin letters; any other word sounds like itself alone. */
  private List<String> sounds(String word) {
    List<String> codes =
        word.chars().allMatch(c -> c >= 'a' && c <= 'z')
            ? Stream.of(metaphone.doubleMetaphone(word), metaphone.doubleMetaphone(word, true))
                .filter(code -> !code.isEmpty())
                .distinct()
                .toList()
            : List.of();
    return codes.isEmpty() ? List.of(word) : codes;
  }
}
