package dev.kindred.launcher;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** Finds and checks TCP ports. */
public final class Ports {
  static final String LOOPBACK = "127.0.0.1";

  // A port stays unbound until its process is up, so it could be picked a second time.
  private static final Set<Integer> HANDED_OUT = ConcurrentHashMap.newKeySet();

  private Ports() {}

  /** One below the range that the system gives to other sockets, which could take it meanwhile. */
  public static int free() {
    for (int tried = 1; ; tried++) {
      int port = ThreadLocalRandom.current().nextInt(20_000, 32_768);
      try {
        if (HANDED_OUT.add(bind(LOOPBACK, port))) {
          return port;
        }
      } catch (IOException e) {
        if (tried >= 100) {
          throw LaunchFailure.cannot("find a free port", e);
        }
      }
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
