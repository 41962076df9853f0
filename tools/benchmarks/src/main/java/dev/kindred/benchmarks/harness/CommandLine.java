package dev.kindred.benchmarks.harness;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A command and its options. A fault is an IllegalArgumentException, worded for the user. */
public final class CommandLine {
  private final Map<String, String> given = new HashMap<>();
  private final String command;

  /** Takes the options that the usage lists for the command. */
  public CommandLine(String usage, List<String> words) {
    Iterator<String> rest = words.iterator();
    command = rest.hasNext() ? rest.next() : "";
    String help = help(usage, command).orElseThrow(() -> unknown("command \"" + command + '"'));
    while (rest.hasNext()) {
      String flag = rest.next();
      Matcher listed =
          Pattern.compile("(?m)^  (?=--)" + Pattern.quote(flag) + " (\\S)?").matcher(help);
      if (flag.contains(" ") || !listed.find()) {
        throw unknown("option " + flag);
      }
      boolean valued = listed.group(1) != null;
      if (valued && !rest.hasNext()) {
        throw new IllegalArgumentException(flag + " needs a value");
      }
      given.put(flag, valued ? rest.next() : "");
    }
  }

  /** The usage's first paragraph and that of the command, if it is one. */
  public static Optional<String> help(String usage, String command) {
    String[] paragraphs = usage.strip().split("\n\n", -1);
    return Stream.of(paragraphs)
        .skip(1)
        .filter(paragraph -> paragraph.startsWith(command + ":"))
        .findFirst()
        .map(own -> paragraphs[0] + "\n\n" + own + "\n");
  }

  private static IllegalArgumentException unknown(String what) {
    return new IllegalArgumentException("unknown " + what + "; see --help");
  }

  /** The checkout that this program was built in. */
  public static Path checkout() {
    return Path.of(System.getProperty("kindred.root", "")).toAbsolutePath();
  }

  public String command() {
    return command;
  }

  /** The checkout to measure. */
  public Path root() {
    return path("--root").orElse(checkout());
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
        .map(text -> Stream.of(text.split(",", -1)).map(word -> named(flag, word, all)))
        .map(chosen -> chosen.distinct().sorted().toList());
  }

  private Optional<String> text(String flag) {
    return Optional.ofNullable(given.get(flag));
  }

  private static <T extends Enum<T>> T named(String flag, String text, T[] all) {
    List<String> words = Stream.of(all).map(CommandLine::word).toList();
    if (!words.contains(text)) {
      throw refusal(flag, text, String.join(", ", words));
    }
    return all[words.indexOf(text)];
  }

  private static IllegalArgumentException refusal(String flag, String found, String allowed) {
    return new IllegalArgumentException(
        "%s: found \"%s\"; allowed: %s".formatted(flag, found, allowed));
  }
}
