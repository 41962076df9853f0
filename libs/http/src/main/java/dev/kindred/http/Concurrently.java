package dev.kindred.http;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.Function;

/** Runs several calls. */
public final class Concurrently {
  private Concurrently() {}

  /** Runs them at the same time: their results in order, or the first failure. */
  public static <T> Uni<List<T>> all(List<Uni<T>> calls) {
    return calls.isEmpty() ? Uni.createFrom().item(List.of()) : Uni.join().all(calls).andFailFast();
  }

  /** Runs a call for each item, one after the other, and stops at the first failure. */
  public static <I, T> Uni<List<T>> inTurn(List<I> items, Function<I, Uni<T>> call) {
    return Multi.createFrom()
        .iterable(items)
        .onItem()
        .transformToUniAndConcatenate(call::apply)
        .collect()
        .asList();
  }
}
