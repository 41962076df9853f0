package dev.kindred.system.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.awaitility.core.ConditionFactory;

/**
 * An endpoint on loopback that takes notifications, and keeps a copy by them as a service would.
 */
public final class Subscriber implements AutoCloseable {
  public static final String TOPIC =
      "https://kindred.example/fhir/SubscriptionTopic/family-changed";

  private static final Map<String, Subscriber> BY_PATH = new ConcurrentHashMap<>();
  private static final HttpServer SERVER = listen();

  /** For {@code KINDRED_SUBSCRIPTION_ENDPOINTS}. Any path below it is answered. */
  public static final String PREFIX =
      "http://127.0.0.1:" + SERVER.getAddress().getPort() + "/hooks/";

  public static final Map<String, String> SETTINGS =
      Map.of("KINDRED_SUBSCRIPTION_ENDPOINTS", PREFIX);

  /** As an answer: none, until another is set. */
  public static final int SILENCE = 0;

  /** One request, and the status that it got. */
  public record Delivery(com.sun.net.httpserver.Headers headers, byte[] body, int answered) {
    public ObjectNode bundle() {
      return JsonReader.readTrusted(body);
    }

    public JsonNode status() {
      return statusIn(bundle().at("/entry/0/resource"));
    }

    public String type() {
      return status().path("type").asText();
    }
  }

  private final String path = "/hooks/" + Records.newId();
  private final List<Delivery> deliveries = new CopyOnWriteArrayList<>();
  private final List<Runnable> cleanUps = new ArrayList<>();
  private int answer = 200;

  public Subscriber() {
    BY_PATH.put(path, this);
  }

  private static HttpServer listen() {
    try {
      HttpServer server =
          HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 200);
      server.setExecutor(Executors.newCachedThreadPool());
      server.createContext(
          "/",
          exchange -> {
            Subscriber subscriber = BY_PATH.get(exchange.getRequestURI().getPath());
            byte[] body = exchange.getRequestBody().readAllBytes();
            int status = subscriber == null ? 200 : subscriber.take(exchange, body);
            if (status != SILENCE) {
              exchange.sendResponseHeaders(status, -1);
            }
            exchange.close();
          });
      server.start();
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private synchronized int take(HttpExchange exchange, byte[] body) {
    int status = answer;
    deliveries.add(new Delivery(exchange.getRequestHeaders(), body, status));
    exchange.getResponseHeaders().add("Location", endpoint() + "/moved");
    try {
      while (answer == SILENCE) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return status;
  }

  public synchronized void answer(int status) {
    answer = status;
    notifyAll();
  }

  public String endpoint() {
    return PREFIX + path.substring("/hooks/".length());
  }

  /** Another subscriber, to which this one's redirects point. */
  public Subscriber redirectTarget() {
    Subscriber target = new Subscriber();
    BY_PATH.put(path + "/moved", target);
    return target;
  }

  /** A Subscription of R5, with each filter as {@code name=value}. */
  public ObjectNode subscription(String content, String... filters) {
    ObjectNode resource =
        Records.object(
            "'resourceType':'Subscription','status':'requested','topic':'"
                + TOPIC
                + "','channelType':{'code':'rest-hook'},'endpoint':'"
                + endpoint()
                + "','content':'"
                + content
                + "'");
    for (String filter : filters) {
      String[] pair = filter.split("=", 2);
      resource
          .withArrayProperty("filterBy")
          .addObject()
          .put("filterParameter", pair[0])
          .put("value", pair[1]);
    }
    return resource;
  }

  /** Creates it, waits until it is active, and gives its path. It is deleted on closing. */
  public String subscribe(FhirClient fhir, JsonNode subscription) {
    String created = create(fhir, subscription);
    awaitStatus(fhir, created, "active");
    return created;
  }

  public String create(FhirClient fhir, JsonNode subscription) {
    String created = Records.path(fhir.create(subscription));
    cleanUps.add(() -> fhir.with(TokenIssuer.SYSTEM_TOKEN).delete(created));
    return created;
  }

  public static JsonNode awaitStatus(FhirClient fhir, String subscription, String expected) {
    return patiently()
        .until(
            () ->
                statusIn(
                    fhir.get(subscription + "/$status").expect(200).json().at("/entry/0/resource")),
            status -> status.path("status").asText().equals(expected));
  }

  public static ConditionFactory patiently() {
    return await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .atMost(Duration.ofMinutes(2));
  }

  /** A SubscriptionStatus, or what the Parameters of R4 say in the same form. */
  public static JsonNode statusIn(JsonNode resource) {
    return resource.has("parameter") ? unpacked(resource.path("parameter")) : resource;
  }

  private static ObjectNode unpacked(JsonNode parameters) {
    ObjectNode status = Json.object();
    for (JsonNode parameter : parameters) {
      String name =
          Pattern.compile("-(\\w)")
              .matcher(parameter.path("name").asText())
              .replaceAll(dash -> dash.group(1).toUpperCase(Locale.ROOT));
      JsonNode value =
          parameter.has("part")
              ? unpacked(parameter.path("part"))
              : PostedParameters.valuesOf(parameter).get(0);
      if (name.equals("notificationEvent") || name.equals("error")) {
        status.withArrayProperty(name).add(value);
      } else {
        status.set(name, value);
      }
    }
    return status;
  }

  public List<Delivery> deliveries() {
    return List.copyOf(deliveries);
  }

  /**
   * Each event that was taken, once, as the path of its focus or else "". No number may be left
   * out.
   */
  public List<String> events() {
    List<String> events = new ArrayList<>();
    for (Delivery delivery : deliveries) {
      for (JsonNode event :
          delivery.answered() == 200 ? delivery.status().path("notificationEvent") : Json.array()) {
        int number = event.path("eventNumber").asInt();
        assertThat(number).as("the next event").isBetween(1, events.size() + 1);
        if (number > events.size()) {
          events.add(event.at("/focus/reference").asText().replaceFirst(".*/(\\w+/[^/]+)$", "$1"));
        }
      }
    }
    return events;
  }

  public List<String> awaitEvents(int count) {
    return patiently().until(this::events, events -> events.size() >= count);
  }

  /**
   * The records that it holds after applying each notification that has a new event, by their
   * paths.
   */
  public Map<String, JsonNode> copy() {
    Map<String, JsonNode> copy = new TreeMap<>();
    int highest = 0;
    for (Delivery delivery : deliveries) {
      int last =
          delivery.status().findValues("eventNumber").stream()
              .mapToInt(JsonNode::asInt)
              .max()
              .orElse(0);
      if (delivery.answered() == 200 && last > highest) {
        highest = last;
        delivery
            .bundle()
            .path("entry")
            .valueStream()
            .skip(1)
            .forEach(
                entry -> {
                  if (entry.at("/request/method").asText().equals("DELETE")) {
                    copy.remove(entry.at("/request/url").asText());
                  } else {
                    copy.put(Records.path(entry.path("resource")), entry.path("resource"));
                  }
                });
      }
    }
    return copy;
  }

  /** All that was sent to it. */
  public String text() {
    return deliveries.stream()
        .map(delivery -> new String(delivery.body(), UTF_8))
        .collect(Collectors.joining());
  }

  @Override
  public void close() {
    answer(200);
    cleanUps.forEach(Runnable::run);
    BY_PATH.remove(path);
  }
}
