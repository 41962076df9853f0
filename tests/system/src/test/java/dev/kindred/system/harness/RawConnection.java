package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** HTTP/1.1 on a bare socket, for requests that a client library would correct or refuse. */
public final class RawConnection implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;
  private final String authority;
  private final Optional<String> token;
  private String requestLine = "";

  public RawConnection(FhirClient server) throws IOException {
    URI origin = URI.create(server.origin());
    authority = origin.getAuthority();
    token = server.token();
    socket = new Socket(origin.getHost(), origin.getPort());
    socket.setSoTimeout(60_000);
    in = new BufferedInputStream(socket.getInputStream());
  }

  /** One exchange on a new connection. Headers are whole lines. */
  public static Reply exchange(FhirClient server, String request, String body, String... headers)
      throws IOException {
    try (RawConnection connection = new RawConnection(server)) {
      connection.send(request, body, headers);
      return connection.reply();
    }
  }

  /** Sends a whole request, such as {@code GET /fhir/metadata}. */
  public void send(String request, String body, String... headers) throws IOException {
    byte[] bytes = body.getBytes(UTF_8);
    List<String> lines = new ArrayList<>(List.of(headers));
    if (bytes.length > 0) {
      lines.add("Content-Length: " + bytes.length);
    }
    sendHead(request, lines.toArray(String[]::new));
    write(bytes);
  }

  public void sendHead(String request, String... headers) throws IOException {
    requestLine = request.substring(0, Math.min(request.length(), 300));
    List<String> lines = new ArrayList<>(List.of(headers));
    if (lines.stream().noneMatch(line -> line.startsWith("Host:"))) {
      lines.add("Host: " + authority);
    }
    if (lines.stream().noneMatch(line -> line.startsWith("Authorization:"))) {
      token.ifPresent(bearer -> lines.add("Authorization: Bearer " + bearer));
    }
    write((request + " HTTP/1.1\r\n" + String.join("\r\n", lines) + "\r\n\r\n").getBytes(UTF_8));
  }

  public void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  /** Sends a chunk of the body; an empty one ends it. */
  public void writeChunk(byte[] bytes) throws IOException {
    write((Integer.toHexString(bytes.length) + "\r\n").getBytes(UTF_8));
    write(bytes);
    write("\r\n".getBytes(UTF_8));
  }

  public Reply reply() throws IOException {
    int status = Integer.parseInt(line().split(" ", 3)[1]);
    Map<String, List<String>> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String line = line(); !line.isEmpty(); line = line()) {
      String[] field = line.split(":", 2);
      fields.computeIfAbsent(field[0], name -> new ArrayList<>()).add(field[1].strip());
    }
    HttpHeaders headers = HttpHeaders.of(fields, (name, value) -> true);
    byte[] body =
        fields.containsKey("Transfer-Encoding")
            ? chunks()
            : in.readNBytes((int) headers.firstValueAsLong("Content-Length").orElse(0));
    return new Reply(requestLine, status, headers, body);
  }

  private byte[] chunks() throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    int size;
    do {
      size = Integer.parseInt(line(), 16);
      body.write(in.readNBytes(size));
      line();
    } while (size > 0);
    return body.toByteArray();
  }

  private String line() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int b = in.read(); b != '\n'; b = in.read()) {
      if (b < 0) {
        throw new EOFException("the server closed the connection during " + requestLine);
      }
      line.write(b);
    }
    return line.toString(UTF_8).strip();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
