package dev.kindred.gateway.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.paging.Page;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PageMergeTest {
  private static final Comparator<Page.Hit> BY_NUMBER =
      Comparator.comparingLong(hit -> hit.position().path(0).asLong());

  @Test
  void pagesOfAnySizeGiveEachHitOnceAndInOrder() {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      Map<String, List<Integer>> sources = new TreeMap<>();
      int total = random.nextInt(30);
      for (int number = 0; number < total; number++) {
        sources.computeIfAbsent("type" + random.nextInt(3), type -> new ArrayList<>()).add(number);
      }
      int count = random.nextInt(5) + 1;
      List<Integer> seen = new ArrayList<>();
      for (Optional<JsonNode> next = Optional.of(Json.object()); next.isPresent(); ) {
        ObjectNode before = (ObjectNode) next.get();
        Map<String, Page> pages = new TreeMap<>();
        // A service may end its page early, at the limit on bytes.
        sources.forEach(
            (type, numbers) ->
                pages.put(
                    type,
                    page(numbers, before.path(type).path(0).asInt(-1), random.nextInt(count) + 1)));
        PageMerge merge = new PageMerge(pages, before, count, BY_NUMBER);
        assertThat(merge.page().hits()).hasSizeLessThanOrEqualTo(count);
        merge
            .page()
            .hits()
            .forEach(hit -> seen.add(Integer.valueOf(new String(hit.entry(), UTF_8))));
        next = merge.next();
      }
      assertThat(seen).as("seed %d", seed).isEqualTo(IntStream.range(0, total).boxed().toList());
    }
  }

  private static Page page(List<Integer> numbers, int after, int size) {
    List<Page.Hit> left =
        numbers.stream()
            .filter(number -> number > after)
            .map(
                number ->
                    new Page.Hit(
                        "List/" + number,
                        1,
                        Json.array().add(number),
                        number.toString().getBytes(UTF_8)))
            .toList();
    return PageMessage.decode(
        PageMessage.encode(
            new Page(left.subList(0, Math.min(size, left.size())), left.size() > size, null)));
  }
}
