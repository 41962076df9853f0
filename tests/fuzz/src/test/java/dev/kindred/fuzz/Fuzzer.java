package dev.kindred.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import java.time.Duration;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** Feeds a parser random inputs. Each must get a result or a refusal, in time and in the heap. */
final class Fuzzer {
  private static final long SEED = Long.getLong("kindred.seed", 1);
  private static final int TIMES = Integer.getInteger("kindred.fuzz", 1);

  /** Long enough for the first input on a busy machine: it only detects a hang. */
  private static final Duration MAX_INPUT_LENGTH = Duration.ofSeconds(30);

  /** An input is a text, so that a failure can show it. */
  interface Parser {
    void parse(String input) throws Exception;
  }

  private Fuzzer() {}

  static void run(int inputs, Function<Random, String> generator, Parser parser)
      throws InterruptedException {
    ExecutorService thread = Executors.newSingleThreadExecutor(Fuzzer::daemon);
    SplittableRandom seeds = new SplittableRandom(SEED);
    long all = (long) inputs * TIMES;
    long accepted = 0;
    try {
      for (long number = 0; number < all; number++) {
        String input = generator.apply(new Random(seeds.nextLong()));
        try {
          boolean isAccepted =
              thread
                  .submit(() -> isAccepted(input, parser))
                  .get(MAX_INPUT_LENGTH.toSeconds(), TimeUnit.SECONDS);
          accepted += isAccepted ? 1 : 0;
        } catch (ExecutionException | TimeoutException e) {
          Throwable cause = e.getCause() == null ? e : e.getCause();
          throw new AssertionError(
              "%s with -Dkindred.seed=%d -Dkindred.fuzz=%d, on input %d: %s"
                  .formatted(cause, SEED, TIMES, number, Json.quote(input)),
              cause);
        }
      }
    } finally {
      thread.shutdownNow();
    }
    // Inputs that all fail at the first character, or never do, would test little.
    assertThat(accepted).as("inputs accepted").isBetween(all / 50, all - all / 50);
  }

  private static boolean isAccepted(String input, Parser parser) throws Exception {
    try {
      parser.parse(input);
      return true;
    } catch (Refusal refusal) {
      assertThat(refusal.status()).isBetween(400, 499);
      assertThat(refusal.issues()).anyMatch(issue -> issue.isError() && !issue.text().isBlank());
      assertThat(Json.bytes(OperationOutcome.of(refusal.issues()))).hasSizeLessThan(1 << 20);
      return false;
    }
  }

  /** A parser that hangs must not keep the JVM alive. */
  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "fuzzer");
    thread.setDaemon(true);
    return thread;
  }
}
