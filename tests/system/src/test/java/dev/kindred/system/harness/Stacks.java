package dev.kindred.system.harness;

import dev.kindred.testing.Stack;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The stacks of a test run. Each starts when first asked for, and stops with the JVM. */
public final class Stacks {
  /** The public base of the {@link #fragile} stack. Nothing connects to it. */
  public static final String PUBLIC_BASE = "https://clinic.example/family/fhir";

  /** The value set by which the {@link #fragile} stack knows caregivers. A test stores it. */
  public static final String CAREGIVERS = "https://clinic.example/ValueSet/caregivers";

  /** Holds a failed start too, so that each later test fails at once. */
  private static final Map<String, CompletableFuture<Stack>> STARTED = new ConcurrentHashMap<>();

  private Stacks() {}

  /** The stack for tests that break nothing. They keep apart by using patients of their own. */
  public static Stack shared() {
    Map<String, String> settings = new HashMap<>(Stack.SETTINGS);
    settings.putAll(Subscriber.SETTINGS);
    return once("shared", Integer.getInteger("kindred.replicas", 1), settings);
  }

  /**
   * A stack with a configured public base, a narrower reach and no audit of reads, whose processes
   * a test may stop if it revives them.
   */
  public static Stack fragile() {
    Map<String, String> settings = new HashMap<>(Stack.SETTINGS);
    settings.put("KINDRED_PUBLIC_BASE_URL", PUBLIC_BASE);
    settings.putAll(Subscriber.SETTINGS);
    settings.put("KINDRED_AUDIT_READS", "false");
    settings.put("KINDRED_STAFF_REACH", "general-practitioner");
    settings.put("KINDRED_CAREGIVER_RELATIONSHIPS", CAREGIVERS);
    return once("fragile", 1, settings);
  }

  /** A stack that takes no tokens, as deploy/run starts it without an issuer. */
  public static Stack open() {
    return with("open", Map.of("KINDRED_LOOPBACK_ONLY", "true"));
  }

  /** A stack of one replica that the tests which give this name share. */
  static Stack with(String name, Map<String, String> further) {
    Map<String, String> settings = new HashMap<>(Stack.SETTINGS);
    settings.putAll(further);
    return once(name, 1, settings);
  }

  private static Stack once(String name, int replicas, Map<String, String> settings) {
    return STARTED.computeIfAbsent(name, unused -> start(name, replicas, settings)).join();
  }

  private static CompletableFuture<Stack> start(
      String name, int replicas, Map<String, String> settings) {
    try {
      Stack stack = Stack.start(name, replicas, settings);
      Runtime.getRuntime().addShutdownHook(new Thread(stack::close));
      return CompletableFuture.completedFuture(stack);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
