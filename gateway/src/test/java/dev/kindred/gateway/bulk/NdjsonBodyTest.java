package dev.kindred.gateway.bulk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.outcome.Refusal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NdjsonBodyTest {
  private static final NdjsonBody PLAIN = new NdjsonBody(false, Optional.empty());

  @Test
  void linesKeepTheirNumbersHoweverTheBodyIsEndedPackedAndCut() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      String end = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
      StringBuilder text = new StringBuilder();
      List<String> expected = new ArrayList<>();
      for (int number = 1, count = 1 + random.nextInt(20); number <= count; number++) {
        String line =
            random.nextInt(4) == 0
                ? " ".repeat(random.nextInt(2))
                : "{\"é\":\"" + "x".repeat(random.nextInt(9000)) + "\"}";
        text.append(random.nextInt(5) == 0 ? "\uFEFF" : "")
            .append(line)
            .append(number < count || random.nextBoolean() ? end : "");
        if (!line.isBlank()) {
          expected.add(number + " " + line);
        }
      }
      byte[] body = text.toString().getBytes(UTF_8);
      if (random.nextBoolean()) {
        int cut = random.nextInt(body.length + 1);
        body =
            joined(
                gzip(Arrays.copyOf(body, cut)), gzip(Arrays.copyOfRange(body, cut, body.length)));
      }
      assertThat(lines(trickling(body, random))).as("seed %d", seed).isEqualTo(expected);
    }
  }

  @Test
  void gzipThatIsCutAnywhereButBetweenMembersFails() throws IOException {
    byte[] member = gzip("{\"a\":1}\n".getBytes(UTF_8));
    byte[] two = joined(member, member);
    for (int length = 2; length < two.length; length++) {
      InputStream cut = new ByteArrayInputStream(two, 0, length);
      if (length == member.length) {
        assertThat(lines(cut)).hasSize(1);
      } else {
        assertThatThrownBy(() -> lines(cut), "at %d", length).isInstanceOf(IOException.class);
      }
    }
    InputStream trailing = new ByteArrayInputStream(joined(member, "{\"b\":2}\n".getBytes(UTF_8)));
    assertThatThrownBy(() -> lines(trailing)).isInstanceOf(IOException.class);
  }

  @Test
  void anyNumberOfEmptyMembersIsPassedOver() throws IOException {
    byte[] empty = gzip(new byte[0]);
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (int i = 0; i <= 200_000; i++) {
      body.writeBytes(i == 100_000 ? gzip("{}".getBytes(UTF_8)) : empty);
    }
    assertThat(lines(new ByteArrayInputStream(body.toByteArray()))).hasSize(1);
  }

  @Test
  void aLinePastTheLimitIsSkippedToItsEnd() throws IOException {
    String longest = "x".repeat(Limits.BODY_BYTES);
    LineReader reader = PLAIN.open(stream(longest + "\n" + longest + "x\n{}"));
    AtomicInteger rooms = new AtomicInteger();
    assertThat(reader.next(rooms::incrementAndGet).orElseThrow().text()).hasSize(Limits.BODY_BYTES);
    assertThat(reader.next(rooms::incrementAndGet).orElseThrow().text()).isNull();
    assertThat(reader.next(rooms::incrementAndGet).orElseThrow().number()).isEqualTo(3);
    assertThat(rooms).hasValue(2);
  }

  @Test
  void anIndentedDocumentIsRefusedWholeButABrokenFirstLineIsNot() throws IOException {
    for (String document :
        List.of(
            "{\n\"a\": 1\n}",
            "\uFEFF\r\n{\r\n\"a\": 1\r\n}",
            "[\n" + "{\"a\":1},\n".repeat(5000) + "{}]")) {
      assertThatThrownBy(() -> lines(stream(document))).isInstanceOf(Refusal.class);
    }
    for (String first : List.of("{", "{\"a\":", "{\"a\":[", "{\"a\":\"b", "12", "text", "{}")) {
      assertThat(lines(stream(first + "\n{}\n"))).as(first).hasSize(2);
      assertThat(lines(stream(first + "\n" + "{}\n".repeat(9000)))).as(first).hasSize(9001);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "UTF-32"})
  void aWideEncodingIsNamed(String charset) {
    InputStream body = new ByteArrayInputStream("{}\n".getBytes(Charset.forName(charset)));
    assertThat(catchThrowableOfType(Refusal.class, () -> lines(body)).status()).isEqualTo(415);
  }

  private static List<String> lines(InputStream body) throws IOException {
    LineReader reader = PLAIN.open(body);
    List<String> lines = new ArrayList<>();
    for (var line = reader.next(() -> {}); line.isPresent(); line = reader.next(() -> {})) {
      lines.add(line.get().number() + " " + new String(requireNonNull(line.get().text()), UTF_8));
    }
    return lines;
  }

  private static InputStream stream(String text) {
    return new ByteArrayInputStream(text.getBytes(UTF_8));
  }

  private static InputStream trickling(byte[] body, Random random) {
    List<InputStream> chunks = new ArrayList<>();
    for (int start = 0, size; start < body.length; start += size) {
      size = 1 + random.nextInt(random.nextBoolean() ? 3 : 3000);
      chunks.add(new ByteArrayInputStream(body, start, size));
    }
    return new SequenceInputStream(Collections.enumeration(chunks));
  }

  private static byte[] joined(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}
