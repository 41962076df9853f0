package dev.kindred.api.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Deferred;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.xml.AtomWriter;
import dev.kindred.fhir.xml.XmlWriter;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The format that a client asks for, by {@code _format}, {@code _pretty} and {@code Accept}.
 *
 * @param mediaType the name under which the reply has that format
 */
public record ReplyFormat(Format format, String mediaType, boolean pretty, Releases releases) {
  public static final ReplyFormat DEFAULT = new ReplyFormat(Format.JSON, false, Releases.DEFAULT);

  /** Indentation grows with depth times breadth, so it could be many times a record's size. */
  private static final long MAX_INDENTATION = 8 << 20;

  private static final Pattern RAW_FORMAT = Pattern.compile("(?:^|&)(_format=[^&]{1,200})");

  public ReplyFormat(Format format, boolean pretty, Releases releases) {
    this(format, format.mediaType(releases.reply()), pretty, releases);
  }

  public static ReplyFormat of(Query query, @Nullable String accept, Releases releases) {
    String pretty = query.single("_pretty").orElse("false");
    if (!pretty.equals("true") && !pretty.equals("false")) {
      throw Refusal.invalid("_pretty", pretty, "true, false");
    }
    // An unescaped "+" in a URL arrives as a space.
    Optional<String> format =
        query.single("_format").map(value -> value.replaceFirst("^([^;]*\\w) (\\w)", "$1+$2"));
    String wanted = format.orElse(accept == null || accept.isBlank() ? "*/*" : accept);
    Format best =
        AcceptHeader.best(wanted, releases.reply())
            .orElseThrow(
                () ->
                    Refusal.of(
                        406,
                        IssueType.NOT_SUPPORTED,
                        (format.isPresent() ? "_format" : "Accept")
                            + ": found "
                            + Issue.quote(wanted)
                            + "; allowed: "
                            + Format.ALLOWED));
    // An old release answers under its own media type, unless the client knows only today's.
    String own = best.mediaType(releases.reply());
    boolean onlyToday = wanted.contains(best.mediaType()) && !wanted.contains(own);
    return new ReplyFormat(
        best, onlyToday ? best.mediaType() : own, pretty.equals("true"), releases);
  }

  /** The format in which to refuse a request whose URL may be beyond reading. It never fails. */
  public static ReplyFormat ofRefusal(
      @Nullable String rawQuery, @Nullable String accept, @Nullable Release base) {
    Matcher named = RAW_FORMAT.matcher(rawQuery == null ? "" : rawQuery);
    try {
      Query query = named.find() ? Query.parse(named.group(1)) : Query.EMPTY;
      return of(
          query,
          accept,
          ReleaseChoice.of(base, query, accept == null ? Map.of() : Map.of("Accept", accept)));
    } catch (Refusal unreadable) {
      return rawQuery == null
          ? new ReplyFormat(Format.JSON, false, Releases.at(base))
          : ofRefusal(null, accept, base);
    }
  }

  /** Whether {@link #render} has to parse the reply's body. */
  public boolean rewrites(FhirReply reply) {
    return (pretty
            || format != Format.JSON
            || EarlyApi.covers(releases.reply())
            || reply.isOutcomeToConvert(releases.reply()))
        && reply.awaitsFormat();
  }

  public FhirReply render(FhirReply reply) {
    if (!reply.awaitsFormat()) {
      return reply;
    }
    return reply
        .withBody(
            rewrites(reply)
                ? rewritten(reply.withOutcomeIn(releases.reply()).body())
                : reply.body())
        .withHeader(
            "Content-Type",
            (format == Format.XML && EarlyReply.isFeed(reply, releases.reply())
                    ? AtomWriter.MEDIA_TYPE
                    : mediaType)
                + ";charset=utf-8"
                + (releases.repliesInOther()
                    ? ";fhirVersion=" + releases.reply().mediaTypeVersion()
                    : ""));
  }

  private byte[] rewritten(byte[] json) {
    Release release = releases.reply();
    boolean early = EarlyApi.covers(release);
    ObjectNode outline = JsonReader.readOutline(json);
    JsonNode tree = early ? EarlyReply.of(outline, release) : outline;
    boolean indented = pretty && indentation(tree, 0) <= MAX_INDENTATION;
    return switch (format) {
      case JSON -> indented ? Json.indentedBytes(tree) : early ? Json.bytes(tree) : json;
      case XML ->
          release == Release.DSTU1 && EarlyReply.isBundle(tree)
              ? AtomWriter.bytes(tree, Definitions.of(release), indented)
              : XmlWriter.bytes(tree, Definitions.of(release), indented);
    };
  }

  /** About the bytes that indenting adds: a line for a value, two for an object. */
  private static long indentation(JsonNode node, int depth) {
    long bytes = node.isArray() ? 0 : (1 + 2L * depth) * (node.isObject() ? 2 : 1);
    for (JsonNode child : node) {
      bytes += indentation(Deferred.opened(child), node.isObject() ? depth + 1 : depth);
    }
    return bytes;
  }
}
