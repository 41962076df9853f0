package dev.kindred.system.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.ext.heading.anchor.IdGenerator;
import org.commonmark.node.Code;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.HtmlInline;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Relative links, images and anchors lead somewhere, and so do the pages that sources name. */
class LinksIT {
  private static final Parser MARKDOWN =
      Parser.builder().extensions(List.of(TablesExtension.create())).build();
  private static final Pattern EXTERNAL = Pattern.compile("(?i)[a-z][a-z0-9+.-]*:.*|//.*");
  private static final Pattern HTML_TARGET = Pattern.compile("\\b(?:src|href)=[\"']([^\"']*)");
  private static final Pattern MENTION =
      Pattern.compile("(?<![\\w/-])(docs/[\\w/-]+\\.md(?:#[\\w-]+)?)");

  /** What builds and runs leave behind, and the migrations, which cannot change once released. */
  private static final Pattern SKIPPED =
      Pattern.compile("data|(.*/)?(\\.git|node_modules|target|benchmarks/work|V\\d+__.*\\.sql)");

  @TempDir Path folder;

  @Test
  void everyLinkOfTheCheckoutLeadsSomewhere() throws IOException {
    assertThat(Checkout.root().resolve("README.md")).exists();
    assertThat(faults(Checkout.root())).isEmpty();
  }

  @Test
  void brokenLinksAreNoticed() throws IOException {
    // In parts, or this file would name a page that the checkout lacks.
    String page = "docs/" + "a.md";
    write(page, "# `$erase`: who's next?\n## Limits\n## Limits\n```sh\n# comment\n```\n");
    write("Source.java", "// See %s#limits, %1$s#gone and %s.".formatted(page, "docs/" + "b.md"));
    write("V1__first.sql", "-- See " + page + "#gone");
    write("target/copy.md", "[left out](gone.md)");
    write(
        "README.md",
        """
        # Top
        [a](%1$s#erase-whos-next) [b](/%1$s#limits-1) [c](#top) [d](docs) [e](https://a.example/b.md)
        `[code](gone.md)` ![f](gone.png) <img src="gone.svg"> [g](#bottom) [h](..) [i][reference]

        | table |
        | --- |
        | [j](%1$s#limits-2) [k](./%1$s#comment) |

        [reference]: gone.md
        """
            .formatted(page));

    assertThat(faults(folder))
        .containsExactlyInAnyOrder(
            "README.md: gone.png: no such file",
            "README.md: gone.svg: no such file",
            "README.md: gone.md: no such file",
            "README.md: ..: no such file",
            "README.md: #bottom: no such heading; allowed: top",
            "README.md: "
                + page
                + "#limits-2: no such heading; allowed: erase-whos-next, limits, limits-1",
            "README.md: ./"
                + page
                + "#comment: no such heading; allowed: erase-whos-next, limits, limits-1",
            "Source.java: "
                + page
                + "#gone: no such heading; allowed: erase-whos-next, limits, limits-1",
            "Source.java: docs/" + "b.md: no such file");
  }

  private void write(String path, String text) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    Files.writeString(folder.resolve(path), text);
  }

  private static List<String> faults(Path root) throws IOException {
    List<String> faults = new ArrayList<>();
    for (Path file : files(root, root)) {
      String text = new String(Files.readAllBytes(file), UTF_8);
      boolean page = isPage(file);
      List<String> targets =
          (page ? nodes(MARKDOWN.parse(text)).flatMap(LinksIT::targets) : found(MENTION, text))
              .filter(EXTERNAL.asMatchPredicate().negate())
              .toList();
      for (String target : targets) {
        fault(root, file, page ? target : "/" + target)
            .ifPresent(fault -> faults.add(root.relativize(file) + ": " + target + ": " + fault));
      }
    }
    return faults;
  }

  private static List<Path> files(Path root, Path folder) throws IOException {
    List<Path> files = new ArrayList<>();
    try (Stream<Path> children = Files.list(folder)) {
      for (Path child : children.sorted().toList()) {
        if (SKIPPED.matcher(root.relativize(child).toString()).matches()
            || Files.isSymbolicLink(child)) {
          continue;
        }
        files.addAll(Files.isDirectory(child) ? files(root, child) : List.of(child));
      }
    }
    return files;
  }

  /** As on GitHub, a target that starts with a slash starts at the root. */
  private static Optional<String> fault(Path root, Path from, String target) throws IOException {
    String[] parts = URLDecoder.decode(target.replace("+", "%2B"), UTF_8).split("#", 2);
    Path file = from;
    if (parts[0].startsWith("/")) {
      file = root.resolve(parts[0].substring(1)).normalize();
    } else if (!parts[0].isEmpty()) {
      file = from.resolveSibling(parts[0]).normalize();
    }
    if (!file.startsWith(root) || !Files.exists(file)) {
      return Optional.of("no such file");
    }
    if (parts.length == 1 || !isPage(file)) {
      return Optional.empty();
    }
    List<String> anchors = anchors(file);
    return anchors.contains(parts[1])
        ? Optional.empty()
        : Optional.of("no such heading; allowed: " + String.join(", ", anchors));
  }

  /** The generator follows GitHub, which numbers the repeats of a heading. */
  private static List<String> anchors(Path page) throws IOException {
    IdGenerator ids = IdGenerator.builder().build();
    List<String> anchors = new ArrayList<>();
    for (Node node : nodes(MARKDOWN.parse(Files.readString(page))).toList()) {
      if (node instanceof Heading) {
        anchors.add(ids.generateId(String.join("", nodes(node).map(LinksIT::words).toList())));
      }
    }
    return anchors;
  }

  private static String words(Node node) {
    if (node instanceof Code code) {
      return code.getLiteral();
    }
    return node instanceof Text text ? text.getLiteral() : "";
  }

  private static Stream<String> targets(Node node) {
    if (node instanceof Link link) {
      return Stream.of(link.getDestination());
    }
    if (node instanceof Image image) {
      return Stream.of(image.getDestination());
    }
    if (node instanceof HtmlBlock html) {
      return found(HTML_TARGET, html.getLiteral());
    }
    return node instanceof HtmlInline html ? found(HTML_TARGET, html.getLiteral()) : Stream.empty();
  }

  /** The node and all below it, in the order of the text. */
  private static Stream<Node> nodes(Node node) {
    Stream<Node> children =
        Stream.iterate(node.getFirstChild(), child -> child != null, Node::getNext);
    return Stream.concat(Stream.of(node), children.flatMap(LinksIT::nodes));
  }

  private static Stream<String> found(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1));
  }

  private static boolean isPage(Path file) {
    return file.toString().endsWith(".md");
  }
}
