package dev.kindred.launcher;

/** A process that the launcher keeps running. */
interface Server {
  String name();

  boolean isAlive();

  /** Starts it again on the same ports, and returns when it is ready. */
  void restart();
}
