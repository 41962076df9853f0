package dev.kindred.system.harness;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A TCP relay on loopback, which can hold all traffic back or lose a reply. */
public final class Relay {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket listener;
  private final Supplier<Optional<Integer>> targetPort;
  private final AtomicInteger accepted = new AtomicInteger();
  private final AtomicInteger repliesToLose = new AtomicInteger();
  private volatile CompletableFuture<Void> thawed = CompletableFuture.completedFuture(null);

  /** Asks for a target at each new connection, and closes the connection if there is none. */
  public Relay(Supplier<Optional<Integer>> targetPort) {
    this.targetPort = targetPort;
    try {
      listener = new ServerSocket(0, 200, LOOPBACK);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    inBackground(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  public int connectionsSoFar() {
    return accepted.get();
  }

  /** Connections stay open and new ones are taken, but no byte passes. */
  public void freeze() {
    thawed = new CompletableFuture<>();
  }

  public void thaw() {
    thawed.complete(null);
  }

  /** Cuts the connection on which the target next sends something, before any of it arrives. */
  public void loseNextReply() {
    repliesToLose.incrementAndGet();
  }

  public int repliesYetToLose() {
    return repliesToLose.get();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        accepted.incrementAndGet();
        inBackground(() -> serve(client));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void serve(Socket client) {
    try (client) {
      Optional<Integer> port = targetPort.get();
      if (port.isPresent()) {
        try (Socket target = new Socket(LOOPBACK, port.get())) {
          inBackground(() -> copy(client, target, () -> false));
          copy(target, client, () -> repliesToLose.getAndUpdate(n -> Math.max(0, n - 1)) > 0);
        }
      }
    } catch (IOException targetIsDown) {
      // The client sees its connection close.
    }
  }

  private void copy(Socket from, Socket to, BooleanSupplier cut) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      InputStream in = from.getInputStream();
      OutputStream out = to.getOutputStream();
      byte[] buffer = new byte[64 << 10];
      for (int count = in.read(buffer); count > 0 && !cut.getAsBoolean(); count = in.read(buffer)) {
        thawed.join();
        out.write(buffer, 0, count);
      }
    } catch (IOException oneSideLeft) {
      // Closing both tells the other.
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "relay");
    thread.setDaemon(true);
    thread.start();
  }
}
