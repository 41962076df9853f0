package dev.kindred.fuzz;

import static dev.kindred.fuzz.Mutations.pick;
import static dev.kindred.fuzz.Mutations.words;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.api.bulk.ImportLine;
import dev.kindred.api.bulk.LineTarget;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.bulk.LineReader;
import dev.kindred.gateway.bulk.NdjsonBody;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;

/** An input's characters stand for bytes, so that gzip can be changed as any text is. */
class NdjsonFuzzTest {
  private static final List<String> LINES =
      words(
          """
          {"resourceType":"Patient","id":"p","meta":{"versionId":"3","lastUpdated":"2024-03-17T10:30:00.5+01:00"}}
          {"status":"current","entry":[{"item":{"reference":"Patient/p"}}],"id":"l","resourceType":"List"}
          {"resourceType":"Bundle","type":"transaction","entry":[{"request":{"method":"DELETE","url":"Patient/p"}}]}
          """);
  private static final List<String> WORDS =
      words(
          "{ } [ ] : null {} [] \"id\":1, \\u0000 \\ud800 Bundle Parameters List 0000 9999 60 T Z / ?");

  @Test
  void bodies() throws InterruptedException {
    Fuzzer.run(10_000, NdjsonFuzzTest::body, NdjsonFuzzTest::read);
  }

  private static String body(Random random) {
    String end = pick(random, List.of("\n", "\r\n", "\r", "\n \n"));
    String text = Mutations.of(pick(random, LINES) + end + pick(random, LINES), WORDS, random);
    String body = new String(text.getBytes(UTF_8), ISO_8859_1);
    while (random.nextInt(4) == 0) {
      int cut = random.nextInt(body.length() + 1);
      String empty = gzip("").repeat(Mutations.times(random) * random.nextInt(4));
      body = gzip(body.substring(0, cut)) + empty + gzip(body.substring(cut));
      body = random.nextBoolean() ? body : Mutations.of(body, List.of(gzip(""), "\u00FF"), random);
    }
    return body;
  }

  private static String gzip(String plain) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain.getBytes(ISO_8859_1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toString(ISO_8859_1);
  }

  private static void read(String body) throws IOException {
    try {
      LineReader reader =
          new NdjsonBody(false, Optional.empty())
              .open(new ByteArrayInputStream(body.getBytes(ISO_8859_1)));
      for (var next = reader.next(() -> {}); next.isPresent(); next = reader.next(() -> {})) {
        byte[] text = requireNonNull(next.get().text());
        Optional<LineTarget> target = LineTarget.of(text);
        ImportLine line = ImportLine.of(text);
        // The gateway routes by the one, and the service stores by the other.
        target.ifPresent(
            found -> assertThat(found).isEqualTo(new LineTarget(line.type(), line.id())));
      }
    } catch (ZipException | EOFException e) {
      // As the gateway answers these two.
      throw Refusal.of(400, IssueType.STRUCTURE, "The body is not whole gzip data");
    }
  }
}
