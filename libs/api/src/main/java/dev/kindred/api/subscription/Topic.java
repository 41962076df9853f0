package dev.kindred.api.subscription;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.ClassPathBundle;
import java.util.List;

/** The topic to which one can subscribe. */
public final class Topic {
  public static final String TYPE = "SubscriptionTopic";
  public static final String URL = "https://kindred.example/fhir/SubscriptionTopic/family-changed";

  private static final List<ObjectNode> ALL =
      ClassPathBundle.resources("kindred/topics.json").toList();

  private Topic() {}

  /** In R5 or R4B, which has no code for the modifier {@code identifier}. */
  public static List<ObjectNode> all(Release release) {
    List<ObjectNode> copies = ALL.stream().map(ObjectNode::deepCopy).toList();
    if (release != Release.R5) {
      for (ObjectNode topic : copies) {
        topic.remove("name");
        topic.path("canFilterBy").forEach(filter -> ((ObjectNode) filter).remove("modifier"));
      }
    }
    return copies;
  }
}
