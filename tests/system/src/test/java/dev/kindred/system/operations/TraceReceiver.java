package dev.kindred.system.operations;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Receives OTLP over HTTP. The field numbers are those of OpenTelemetry's trace.proto. */
final class TraceReceiver {
  static final int SERVER = 2;

  private final HttpServer server;
  private final Queue<Span> spans = new ConcurrentLinkedQueue<>();

  /** In {@code text} are all the span's bytes, so any attribute or event shows there. */
  record Span(
      String service,
      String traceId,
      String id,
      String parentId,
      String name,
      long kind,
      String text) {}

  TraceReceiver() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext(
        "/v1/traces",
        exchange -> {
          new Message(exchange.getRequestBody().readAllBytes()).all(1).forEach(this::keep);
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  List<Span> spans() {
    return List.copyOf(spans);
  }

  List<Span> trace(String traceId) {
    return spans.stream().filter(span -> span.traceId().equals(traceId)).toList();
  }

  private void keep(Message ofResource) {
    String service =
        ofResource.one(1).all(1).stream()
            .filter(attribute -> attribute.one(1).text().equals("service.name"))
            .map(attribute -> attribute.one(2).one(1).text())
            .findFirst()
            .orElse("");
    for (Message scope : ofResource.all(2)) {
      for (Message span : scope.all(2)) {
        spans.add(
            new Span(
                service,
                span.one(1).hex(),
                span.one(2).hex(),
                span.one(4).hex(),
                span.one(5).text(),
                span.one(6).number(),
                span.text()));
      }
    }
  }

  /** A value in the wire format of Protocol Buffers. */
  private static final class Message {
    private final byte[] bytes;

    Message(byte[] bytes) {
      this.bytes = bytes;
    }

    List<Message> all(int field) {
      List<Message> found = new ArrayList<>();
      ByteBuffer in = ByteBuffer.wrap(bytes);
      while (in.hasRemaining()) {
        long tag = varint(in);
        int length =
            switch ((int) (tag & 7)) {
              case 0 -> varintLength(in);
              case 1 -> 8;
              case 2 -> (int) varint(in);
              default -> 4;
            };
        byte[] value = new byte[length];
        in.get(value);
        if (tag >> 3 == field) {
          found.add(new Message(value));
        }
      }
      return found;
    }

    Message one(int field) {
      return all(field).stream().findFirst().orElse(new Message(new byte[0]));
    }

    String text() {
      return new String(bytes, ISO_8859_1);
    }

    String hex() {
      return HexFormat.of().formatHex(bytes);
    }

    long number() {
      return bytes.length == 0 ? 0 : varint(ByteBuffer.wrap(bytes));
    }

    private static int varintLength(ByteBuffer in) {
      ByteBuffer ahead = in.duplicate();
      varint(ahead);
      return ahead.position() - in.position();
    }

    private static long varint(ByteBuffer in) {
      long value = 0;
      for (int shift = 0; ; shift += 7) {
        byte next = in.get();
        value |= (long) (next & 0x7F) << shift;
        if (next >= 0) {
          return value;
        }
      }
    }
  }
}
