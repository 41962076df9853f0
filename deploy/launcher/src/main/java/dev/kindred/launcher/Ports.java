package dev.kindred.launcher;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Finds and checks TCP ports. */
public final class Ports {
  static final String LOOPBACK = "127.0.0.1";

  // A port stays unbound until its process is up, so the system could offer it a second time.
  private static final Set<Integer> HANDED_OUT = ConcurrentHashMap.newKeySet();

  private Ports() {}

  public static int free() {
    try {
      int port;
      do {
        port = bind(LOOPBACK, 0);
      } while (!HANDED_OUT.add(port));
      return port;
    } catch (IOException e) {
      throw LaunchFailure.cannot("find a free port", e);
    }
  }

  static int parse(String setting, String text) {
    int port = text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
    if (port < 1 || port > 65535) {
      throw new LaunchFailure(
          setting + ": found " + Options.quoted(text) + "; allowed: 1 to 65535");
    }
    return port;
  }

  static void requireFree(String host, int port, String setting) {
    try {
      HANDED_OUT.add(bind(host, port));
    } catch (IOException e) {
      throw new LaunchFailure(
          "cannot listen on port %d of %s (%s); choose another with %s"
              .formatted(port, host, e.getMessage(), setting),
          e);
    }
  }

  private static int bind(String host, int port) throws IOException {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(host, port));
      return socket.getLocalPort();
    }
  }
}
