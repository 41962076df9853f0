package dev.kindred.benchmarks.harness;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A command line of options. A fault is an IllegalArgumentException, worded for the user. */
public final class Arguments {
  private final Map<String, String> given = new HashMap<>();

  /** The patterns match the options that take a value, and those that take none. */
  public Arguments(List<String> arguments, String valued, String switches) {
    for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
      String flag = rest.next();
      if (!flag.isEmpty() && flag.matches(switches)) {
        given.put(flag, "");
      } else if (!flag.matches(valued)) {
        throw new IllegalArgumentException("unknown option " + flag + "; see --help");
      } else if (rest.hasNext()) {
        given.put(flag, rest.next());
      } else {
        throw new IllegalArgumentException(flag + " needs a value");
      }
    }
  }

  /** How a constant is written on a command line, in a file's name and in results. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public boolean has(String flag) {
    return given.containsKey(flag);
  }

  public Optional<Path> path(String flag) {
    return text(flag).map(text -> Path.of(text).toAbsolutePath());
  }

  public int number(String flag, int usual, int least, int most) {
    String text = text(flag).orElse(Integer.toString(usual));
    int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    if (number < least || number > most) {
      throw refusal(flag, text, least + " to " + most);
    }
    return number;
  }

  public <T extends Enum<T>> Optional<T> choice(String flag, T[] all) {
    return text(flag).map(text -> named(flag, text, all));
  }

  /** Words separated by commas, in the order of the constants. */
  public <T extends Enum<T>> Optional<List<T>> choices(String flag, T[] all) {
    return text(flag)
        .map(
            text ->
                Stream.of(text.split(",", -1))
                    .map(word -> named(flag, word, all))
                    .distinct()
                    .sorted()
                    .toList());
  }

  private Optional<String> text(String flag) {
    return Optional.ofNullable(given.get(flag));
  }

  private static <T extends Enum<T>> T named(String flag, String text, T[] all) {
    return Stream.of(all)
        .filter(constant -> word(constant).equals(text))
        .findFirst()
        .orElseThrow(
            () ->
                refusal(
                    flag,
                    text,
                    Stream.of(all).map(Arguments::word).collect(Collectors.joining(", "))));
  }

  private static IllegalArgumentException refusal(String flag, String found, String allowed) {
    return new IllegalArgumentException(
        "%s: found \"%s\"; allowed: %s".formatted(flag, found, allowed));
  }
}
