package dev.kindred.api.subscription;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How far a subscription has read one service's change log.
 *
 * @param mark what the database gave out for this place or a later one, and a restored one does not
 *     know
 */
public record LogPlace(long mark, long seq) {
  /** The parameter in which the gateway tells where a new subscription starts. */
  public static final String START = "_start";

  public static List<LogPlace> listed(List<Long> numbers) {
    return IntStream.range(0, numbers.size() / 2)
        .mapToObj(i -> new LogPlace(numbers.get(2 * i), numbers.get(2 * i + 1)))
        .toList();
  }

  public static List<Long> numbers(List<LogPlace> places) {
    return places.stream().flatMap(place -> Stream.of(place.mark, place.seq)).toList();
  }

  public static String encode(List<LogPlace> places) {
    return numbers(places).stream().map(Object::toString).collect(Collectors.joining(","));
  }

  public static List<LogPlace> decode(String text) {
    return listed(
        Stream.of(text.split(",", -1))
            .filter(number -> !number.isEmpty())
            .map(Long::valueOf)
            .toList());
  }
}
